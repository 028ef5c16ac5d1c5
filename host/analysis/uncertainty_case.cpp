#include <algorithm>
#include <cmath>
#include <set>

#include "draws_table.hpp"
#include "fissura/analysis/uncertainty.hpp"
#include "fissura/base/format.hpp"
#include "fissura/input/text.hpp"

namespace fissura {
namespace {

/// Reads the parameters of one distribution, all in the unit of the first that is asked for.
class DistributionKeys {
public:
  explicit DistributionKeys(const Setting& section) : section_(section) {}

  [[nodiscard]] std::string unit() const { return unit_.value_or(""); }

  /// A `difference` takes no offset from its unit.
  double value(const char* key, bool difference = false) {
    const Setting& setting = section_.need(key, "NUMBER");
    const std::optional<NumberAndUnit> own = split_number(trimmed(setting.spelling));
    if (setting.kind != Setting::Kind::text || !own || own->unit.empty()) {
      return converted(setting, setting.quantity(measures::none, bounds::any), "", difference);
    }
    return converted(setting, own->number, own->unit, difference);
  }

  double optional_value(const char* key, double otherwise) {
    return section_.has(key) ? value(key) : otherwise;
  }

  void need(bool holds, const char* key, const std::string& remedy) const {
    if (!holds) {
      section_.find(key)->fail("out of range; " + remedy);
    }
  }

private:
  double converted(const Setting& setting, double number, const std::string& own, bool difference) {
    unit_ = unit_.value_or(own);
    if (own == unit()) {
      return number;
    }
    const std::optional<Unit> from = parse_unit(own);
    const std::optional<Unit> to = parse_unit(unit());
    if (own.empty() || unit().empty() || !from || !to || from->dimension != to->dimension) {
      setting.fail(
          "its unit does not go with that of the other parameters; give them all the same");
    }
    return (difference ? number * from->size : from->to_si(number) - to->to_si(0)) / to->size;
  }

  const Setting& section_;
  std::optional<std::string> unit_;
};

using QuantileFunction = std::function<double(double)>;

/// The standard normal law between two cuts.
QuantileFunction cut_normal(double low, double high) {
  const auto below = [](double z) { return std::erfc(-z / std::sqrt(2.0)) / 2; };
  return [from = below(low), to = below(high)](double u) {
    return standard_normal_quantile(std::clamp(std::lerp(from, to, u), 1e-300, 1 - 1e-16));
  };
}

QuantileFunction read_distribution(const Setting& section, DistributionKeys& keys) {
  const std::vector<std::string> names{"uniform", "log-uniform", "triangular", "normal",
                                       "lognormal"};
  const std::string& name = names[section.choice("distribution", names)];
  if (name == "normal") {
    section.allow({"distribution", "mean", "deviation", "min", "max"});
    const double mean = keys.value("mean");
    const double deviation = keys.value("deviation", true);
    keys.need(deviation > 0, "deviation", "write a value above 0");
    const double low = (keys.optional_value("min", -infinity) - mean) / deviation;
    const double high = (keys.optional_value("max", infinity) - mean) / deviation;
    keys.need(low <= 0 && high >= 0 && low<high, low> 0 ? "min" : "max",
              "min and max must lie either side of the mean");
    return [=, z = cut_normal(low, high)](double u) { return mean + deviation * z(u); };
  }
  if (name == "lognormal") {
    section.allow({"distribution", "median", "sigma"});
    const double median = keys.value("median");
    keys.need(median > 0, "median", "write a value above 0");
    const double sigma = section.number("sigma", {1e-9, 10, "from 1e-9 to 10"});
    return [=](double u) { return median * std::exp(sigma * standard_normal_quantile(u)); };
  }
  section.allow({"distribution", "min", "max", name == "triangular" ? "mode" : "max"});
  const double low = keys.value("min");
  const double high = keys.value("max");
  keys.need(high > low, "max", "write a value above min");
  if (name == "log-uniform") {
    keys.need(low > 0, "min", "write a value above 0");
    return [=](double u) { return low * std::pow(high / low, u); };
  }
  if (name == "triangular") {
    const double peak = (keys.value("mode") - low) / (high - low);
    keys.need(peak >= 0 && peak <= 1, "mode", "write a value from min to max");
    return [=](double u) {
      return std::lerp(low, high,
                       u < peak ? std::sqrt(u * peak) : 1 - std::sqrt((1 - u) * (1 - peak)));
    };
  }
  return [=](double u) { return std::lerp(low, high, u); };
}

/// A dotted key that is not in quotes makes tables within tables.
void read_keyed_inputs(const Setting& entry, const std::string& key,
                       std::vector<UncertainInput>& inputs) {
  const auto is_table = [](const Setting& item) { return item.kind == Setting::Kind::table; };
  if (!is_table(entry)) {
    entry.fail(
        R"(write a distribution, like { distribution = "uniform", min = 0.9, max = 1.1 }; the other keys here are draws and time)");
  }
  if (!entry.items.empty() && std::ranges::all_of(entry.items, is_table)) {
    for (const Setting& item : entry.items) {
      read_keyed_inputs(item, key + "." + item.name, inputs);
    }
    return;
  }
  DistributionKeys keys(entry);
  const QuantileFunction quantile = read_distribution(entry, keys);
  inputs.push_back({key,
                    {key},
                    {keys.unit()},
                    [=](double u) { return std::vector{quantile(u)}; },
                    {quantile(0.5)}});
}

} // namespace

UncertaintyCase read_uncertainty_case(const Settings& settings) {
  const Setting* section = settings.root.find("uncertainty");
  if (section == nullptr || section->kind != Setting::Kind::table) {
    settings.root.fail(
        R"(nothing is uncertain; add [uncertainty], with keys like "material.growth.exponent" = { distribution = "normal", mean = 7, deviation = 0.5 }, or draws = "FILE" from a fit)");
  }
  UncertaintyCase problem{settings};
  std::set<std::string> keys;
  for (const Setting& entry : section->items) {
    const std::size_t before = problem.inputs.size();
    if (entry.name == "time") {
      problem.time = entry.quantity(measures::time, {0, limits::longest_time, "from 0 to 1e24 s"});
    } else if (entry.name == "draws") {
      for (const Setting* source : entry.each()) {
        problem.inputs.push_back(read_joint_draws(settings, *source));
      }
    } else {
      read_keyed_inputs(entry, entry.name, problem.inputs);
    }
    for (std::size_t index = before; index < problem.inputs.size(); ++index) {
      for (const std::string& key : problem.inputs[index].keys) {
        if (!keys.insert(key).second || key.starts_with("run.")) {
          entry.fail(in_quotes(key) +
                     " is drawn twice, or is no property of the part; remove it from one place");
        }
      }
    }
  }
  if (problem.inputs.empty() || problem.inputs.size() > limits::cracks) {
    section->fail("give from 1 to 1,000 uncertain inputs");
  }
  return problem;
}

} // namespace fissura

#include "describe_cracks.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/model/highest_sum.hpp"

namespace fissura {
namespace {

std::string sizes_in_words(const LognormalSizes& law) {
  return fmt::format("lognormal, median {}, sigma {:g}, at least {}", format_length(law.median),
                     law.sigma, format_length(law.min));
}
std::string sizes_in_words(const WeibullSizes& law) {
  return fmt::format("Weibull, modulus {:g}, scale {}, from {}", law.modulus,
                     format_length(law.scale), format_length(law.min));
}
std::string sizes_in_words(const ParetoSizes& law) {
  return fmt::format("Pareto, exponent {:g}, from {}", law.exponent, format_length(law.min));
}
std::string sizes_in_words(const UniformSizes& law) {
  return "uniform from " + format_length(law.min) + " to " + format_length(law.max);
}
std::string sizes_in_words(const SampledSizes& law) {
  return fmt::format("{} samples from {} to {}", law.values.size(),
                     format_length(law.values.front()), format_length(law.values.back()));
}
std::string sizes_in_words(const TabulatedSizes& law) {
  return fmt::format("a CDF of {} points from {} to {}", law.values.size(),
                     format_length(law.values.front()), format_length(law.values.back()));
}

/// K is that with all factors 1.
Row crack_row(const Crack& crack, const Grains& grains) {
  const auto [least, most] = std::ranges::minmax(grains.true_k(grains.k));
  return {crack.name,
          format_length(crack.start),
          format_length(crack.end),
          format_count(grains.count()),
          format_k(least),
          format_k(most),
          fmt::format("{:g}", crack.scale),
          crack.flaws ? fmt::format("{:g} on average", *crack.flaws)
                      : fmt::format("{:g}", crack.initiation_probability),
          crack.origin};
}

void add_load_rows(TextTable& table, const Scenario& scenario, const Crack& crack,
                   const Grains& grains) {
  const auto add = [&](const std::string& name, const std::vector<double>& k,
                       const std::string& scale, const std::string& origin) {
    const auto [least, most] = std::ranges::minmax(grains.true_k(k));
    table.rows.push_back({crack.name, name, format_k(least), format_k(most), scale, origin});
  };
  add("main load", grains.by_load[0], fmt::format("{:g}", crack.scale), crack.origin);
  for (std::size_t added = 0; added < crack.loads.size(); ++added) {
    const AddedLoad& load = crack.loads[added];
    add(load.name, grains.by_load[added + 1], fmt::format("{:g}", load.scale), load.origin);
  }
  add("highest sum in service", sum_range(crack, grains, scenario.service).highest, "", "");
}

Row flaws_row(const Crack& crack, const Grains& grains) {
  Row row{crack.name, format_length(crack.start), "-", "1"};
  if (crack.sizes) {
    row[1] = std::visit([](const auto& law) { return sizes_in_words(law); }, *crack.sizes);
    row[2] = format_probability(grains.starts.back());
  }
  if (crack.toughness_scale) {
    const auto [least, most] = std::ranges::minmax(grains.toughness_scales);
    row[3] = fmt::format("{:.4g} to {:.4g}", least, most);
  }
  return row;
}

} // namespace

void describe_cracks(Document& document, const Scenario& scenario) {
  TextTable cracks{
      {"Crack", "From", "To", "Grains", "Least K", "Most K", "Scale", "Exists", "Source"}};
  TextTable loads{{"Crack", "Load", "Least K", "Most K", "Scale", "Source"}};
  TextTable flaws{{"Crack", "Initial size", "Starts at the end", "Toughness scale"}};
  for (const Crack& crack : scenario.cracks) {
    const Grains grains = cut_grains(crack, scenario.material.grain_size);
    cracks.rows.push_back(crack_row(crack, grains));
    if (!crack.loads.empty()) {
      add_load_rows(loads, scenario, crack, grains);
    }
    if (crack.sizes || crack.toughness_scale) {
      flaws.rows.push_back(flaws_row(crack, grains));
    }
  }
  for (const TextTable& table : {cracks, loads, flaws}) {
    if (!table.rows.empty()) {
      document.add(table);
    }
  }
}

Json grains_json(const Scenario& scenario, const Crack& crack) {
  const Grains grains = cut_grains(crack, scenario.material.grain_size);
  Json json = Json::object({{"name", crack.name},
                            {"grains", grains.count()},
                            {"source", crack.origin},
                            {"edges_m", grains.edges},
                            {"k_pa_sqrt_m", grains.true_k(grains.k)}});
  if (!crack.loads.empty()) {
    std::vector<Json> loads;
    for (std::size_t added = 0; added < crack.loads.size(); ++added) {
      loads.push_back(Json::object({{"name", crack.loads[added].name},
                                    {"source", crack.loads[added].origin},
                                    {"k_pa_sqrt_m", grains.true_k(grains.by_load[added + 1])}}));
    }
    const SumRange sums = sum_range(crack, grains, scenario.service);
    json.add({{"main_k_pa_sqrt_m", grains.true_k(grains.by_load[0])},
              {"loads", loads},
              {"lowest_k_pa_sqrt_m", grains.true_k(sums.lowest)},
              {"highest_k_pa_sqrt_m", grains.true_k(sums.highest)}});
  }
  if (crack.toughness_scale) {
    json.add({{"toughness_scale", grains.toughness_scales}});
  }
  if (crack.sizes) {
    json.add({{"start_probability", grains.starts}});
  }
  if (crack.flaws) {
    json.add({{"flaws", *crack.flaws}});
  }
  return json;
}

} // namespace fissura

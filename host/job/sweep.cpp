#include "fissura/job/sweep.hpp"

#include <cmath>
#include <sstream>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/input/scenario_reader.hpp"
#include "fissura/input/text.hpp"

namespace fissura {
namespace {

constexpr std::size_t most_points = 2500;

std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) {
    parts.emplace_back(trimmed(replace_all(part, "\"", "")));
  }
  return parts;
}

/// Fills in the numbers and their unit, if every value is a number in the same one.
void read_numbers(SweepAxis& axis) {
  for (const std::string& value : axis.values) {
    const std::optional<NumberAndUnit> own = split_number(value);
    if (!own || (!axis.numbers.empty() && own->unit != axis.unit)) {
      axis.numbers.clear();
      axis.unit.clear();
      return;
    }
    axis.numbers.push_back(own->number);
    axis.unit = own->unit;
  }
}

void check_has_values(const SweepAxis& axis) {
  if (axis.values.empty()) {
    throw InputError(in_quotes(axis.key) + ": there are no values; give at least one");
  }
}

} // namespace

SweepAxis sweep_axis(const std::string& key, const std::vector<std::string>& values) {
  SweepAxis axis{key, values};
  check_has_values(axis);
  read_numbers(axis);
  return axis;
}

SweepAxis parse_sweep_axis(const std::string& text) {
  const auto refuse = [&](const std::string& cause) {
    return InputError({"--vary " + in_quotes(text)},
                      cause + "; write key=A,B,C or key=FROM:TO:COUNT, with :log for equal ratios");
  };
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || equals + 1 == text.size()) {
    throw refuse("there are no values");
  }
  SweepAxis axis{std::string(trimmed(text.substr(0, equals))), split(text.substr(equals + 1), ',')};
  const std::vector<std::string> range = split(text.substr(equals + 1), ':');
  if (range.size() > 1) {
    axis.values = {range[0], range[1]};
    read_numbers(axis);
    const bool ratios = range.size() == 4 && range[3] == "log";
    const std::uint64_t count = range.size() == 3 || ratios ? parse_count(range[2]).value_or(0) : 0;
    if (count < 2 || count > most_points) {
      throw refuse("the count must be from 2 to the limit of 2,500");
    }
    if (axis.numbers.empty() || (ratios && std::min(axis.numbers[0], axis.numbers[1]) <= 0)) {
      throw refuse("both ends must be numbers in the same unit, and above 0 for :log");
    }
    const double from = axis.numbers[0];
    const double to = axis.numbers[1];
    axis.values.clear();
    axis.numbers.clear();
    for (std::uint64_t index = 0; index < count; ++index) {
      const double share = static_cast<double>(index) / static_cast<double>(count - 1);
      const double value = ratios ? from * std::pow(to / from, share) : std::lerp(from, to, share);
      axis.values.push_back(
          fmt::format("{:.10g}{}{}", value, axis.unit.empty() ? "" : " ", axis.unit));
    }
  }
  read_numbers(axis);
  return axis;
}

std::vector<SweepPoint> sweep_points(const Settings& settings, const std::vector<SweepAxis>& axes) {
  if (axes.empty() || axes.size() > 2 || (axes.size() == 2 && axes[0].key == axes[1].key)) {
    throw InputError("a sweep varies one key, or two different ones; give --vary once or twice");
  }
  for (const SweepAxis& axis : axes) {
    check_has_values(axis);
  }
  const std::size_t along = axes[0].values.size();
  const std::size_t total = along * (axes.size() == 2 ? axes[1].values.size() : 1);
  if (total > most_points) {
    throw InputError("the sweep is past the limit of 2,500 points; take fewer values");
  }
  std::vector<SweepPoint> points;
  for (std::size_t point = 0; point < total; ++point) {
    check_in();
    std::vector<std::size_t> indices{point % along, point / along};
    indices.resize(axes.size());
    Settings changed = settings;
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
      changed.set(axes[axis].key + "=" + axes[axis].values[indices[axis]]);
    }
    points.push_back({indices, read_scenario(changed)});
    if (points.back().scenario.times != points[0].scenario.times) {
      throw InputError("a sweep cannot vary the observation times; list them all in run.times");
    }
  }
  return points;
}

} // namespace fissura

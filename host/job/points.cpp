#include "fissura/job/points.hpp"

#include <algorithm>
#include <array>
#include <cfloat>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/tables/table_layout.hpp"
#include "fissura/input/text.hpp"
#include "fissura/model/json_text.hpp"

namespace fissura {
namespace {

std::string si_units_of(const Dimension& dimension) {
  const std::array<std::pair<Dimension, const char*>, 3> named{
      {{Dimension{}, "1"},
       {measures::stress.dimension, "Pa"},
       {measures::intensity.dimension, "Pa m^0.5"}}};
  for (const auto& [own, name] : named) {
    if (own == dimension) {
      return name;
    }
  }
  std::vector<std::string> factors;
  for (const auto& [doubled, name] :
       {std::pair(dimension.force, "N"), std::pair(dimension.length, "m"),
        std::pair(dimension.time, "s"), std::pair(dimension.temperature, "K"),
        std::pair(dimension.amount, "mol"), std::pair(dimension.angle, "rad")}) {
    if (doubled != 0) {
      factors.push_back(doubled == 2 ? name : fmt::format("{}^{}", name, doubled / 2.0));
    }
  }
  return join(factors, " ");
}

/// Any unit. A load may be given as a mass.
std::optional<Unit> any_unit(std::string_view text) {
  return text.empty() ? Unit{} : parse_unit_for(text, measures::force);
}

/// Fills in the numbers in SI, if every value is a quantity of one kind that a double can hold.
void add_numbers(PointColumn& column) {
  std::vector<double> numbers;
  Dimension dimension;
  for (const std::string& value : column.values) {
    const std::optional<NumberAndUnit> own = split_number(replace_all(value, "\"", ""));
    const std::optional<Unit> unit = own ? any_unit(own->unit) : std::nullopt;
    const bool is_too_long = parse_count(value).value_or(0) > std::uint64_t{1} << DBL_MANT_DIG;
    if (!unit || is_too_long || (!numbers.empty() && unit->dimension != dimension)) {
      return;
    }
    numbers.push_back(unit->to_si(own->number));
    dimension = unit->dimension;
  }
  column.numbers = std::move(numbers);
  column.units = si_units_of(dimension);
}

/// "key [unit]" or "key (unit)". The unit is empty if there is none.
std::pair<std::string, std::string> key_and_unit(const std::string& heading) {
  const std::size_t opening =
      heading.find(heading.ends_with(']') ? '[' : '(', heading.find('.') + 1);
  if (!(heading.ends_with(']') || heading.ends_with(')')) || opening == std::string::npos) {
    return {heading, ""};
  }
  const std::string unit(trimmed(heading.substr(opening + 1, heading.size() - opening - 2)));
  return {std::string(trimmed(heading.substr(0, opening))), unit == "-" || unit == "1" ? "" : unit};
}

PointColumn column_from(const GivenColumn& given, const std::vector<Location>& places) {
  const auto [key, unit] = key_and_unit(std::string(trimmed(given.heading)));
  if (key.empty() || key.find('=') != std::string::npos || printable(key) != key ||
      !is_plain_utf8(key)) {
    throw InputError({places[0].file},
                     "the heading " + in_quotes(given.heading) +
                         " is not a key; write one like material.growth.exponent");
  }
  PointColumn column{key, {}};
  for (std::size_t point = 0; point < places.size(); ++point) {
    const std::string cell(trimmed(given.cells[point]));
    if (is_gap(cell) && cell != "inf") {
      throw InputError(
          places[point],
          fmt::format("{} has no value here; give every point one for every key", key));
    }
    const bool is_bare = !unit.empty() && parse_number(cell);
    column.values.push_back(is_bare ? cell + " " + unit : cell);
  }
  if (!takes_text(key)) {
    add_numbers(column);
  }
  return column;
}

void check_keys_differ(const Points& points) {
  for (const PointColumn& column : points.columns) {
    if (std::ranges::count(points.columns, column.key, &PointColumn::key) > 1) {
      throw InputError({points.places[0].file},
                       "the key " + in_quotes(column.key) + " is given twice; keep one");
    }
  }
}

void check_count(double points) {
  if (points > limits::points) {
    throw InputError("the campaign is past the limit of 100,000 points; split it");
  }
}

} // namespace

bool takes_text(const std::string& key) { return key == "title" || key.ends_with(".name"); }

std::string assignment_of(const PointColumn& column, std::size_t point) {
  const std::string& value = column.values[point];
  return column.key + "=" + (takes_text(column.key) ? json_text(value) : value);
}

Points listed_points(const std::vector<GivenColumn>& columns, std::vector<Location> places) {
  if (columns.empty() || places.empty()) {
    throw InputError("there are no points; give at least one key and one value");
  }
  check_count(static_cast<double>(places.size()));
  Points points{{}, std::move(places)};
  for (const GivenColumn& column : columns) {
    if (column.cells.size() != points.size()) {
      throw InputError(fmt::format("{} has {} values for {} points; give every key one for each",
                                   in_quotes(column.heading), column.cells.size(), points.size()));
    }
    points.columns.push_back(column_from(column, points.places));
  }
  check_keys_differ(points);
  return points;
}

Points with_grid(Points points, const std::vector<SweepAxis>& axes) {
  if (points.columns.empty()) {
    points.places = {{"--vary"}};
  }
  std::vector<GivenColumn> columns;
  for (const PointColumn& column : points.columns) {
    columns.push_back({column.key, column.values});
  }
  for (const SweepAxis& axis : axes) {
    const std::size_t before = points.size();
    check_count(static_cast<double>(before) * static_cast<double>(axis.values.size()));
    GivenColumn added{axis.key, {}};
    for (std::size_t point = 0; point < before * axis.values.size(); ++point) {
      added.cells.push_back(axis.values[point / before]);
      if (point < before) {
        continue;
      }
      points.places.push_back(points.places[point % before]);
      for (GivenColumn& column : columns) {
        column.cells.push_back(column.cells[point % before]);
      }
    }
    columns.push_back(std::move(added));
  }
  return listed_points(columns, std::move(points.places));
}

} // namespace fissura

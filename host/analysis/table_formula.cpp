#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <span>

#include <fmt/core.h>

#include "fissura/analysis/formula_tables.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/require.hpp"

namespace fissura {
namespace {

/// A table written to six digits still names a time or an edge.
constexpr double six_digits = 1e-5;

/// By crack and time, the reach against length.
using TableCurves = std::map<std::pair<std::string, double>, Curve>;

/// The observation time that it stands for, or else itself.
double as_observed(double time, const Scenario& scenario) {
  const auto same = std::ranges::find_if(scenario.times, [&](double observed) {
    return std::isfinite(observed) && std::abs(observed - time) <= six_digits * observed;
  });
  const bool is_exact = std::ranges::count(scenario.times, time) > 0;
  return is_exact || same == scenario.times.end() ? time : *same;
}

/// How near a length must be to an edge to stand for it.
double slack_on(const Crack& crack, double grain_size) {
  constexpr double most_of_a_grain = 0.25;
  return std::min(six_digits * std::max(std::abs(crack.start), std::abs(crack.end)),
                  most_of_a_grain * grain_size);
}

/// Linear in the logarithm between rows, as the reach is under a constant K. NaN beyond them.
double reach_at(const Curve& curve, double length, double slack) {
  const auto next =
      static_cast<std::size_t>(std::ranges::lower_bound(curve.x, length - slack) - curve.x.begin());
  if (next < curve.x.size() && curve.x[next] <= length + slack) {
    return curve.y[next];
  }
  if (next == 0 || next == curve.x.size()) {
    return NAN;
  }
  const double share = (length - curve.x[next - 1]) / (curve.x[next] - curve.x[next - 1]);
  const double before = curve.y[next - 1];
  const double after = curve.y[next];
  return before > 0 && after > 0 ? before * std::pow(after / before, share)
                                 : std::lerp(before, after, share);
}

const Crack& crack_of(const FormulaTable& table, const FormulaTable::Row& row,
                      const Scenario& scenario) {
  const auto found = std::ranges::find(scenario.cracks, row.crack, &Crack::name);
  if (table.names_cracks ? found != scenario.cracks.end() : scenario.cracks.size() == 1) {
    return table.names_cracks ? *found : scenario.cracks[0];
  }
  const std::string example = in_quotes(scenario.cracks[0].name);
  if (table.names_cracks) {
    throw InputError({table.file, row.line},
                     fmt::format("the scenario has no crack {}; write one of its names, such as {}",
                                 in_quotes(row.crack), example));
  }
  throw InputError({table.file}, "the scenario has several cracks; add a column `crack`, with "
                                 "names such as " +
                                     example);
}

/// A unit is never guessed, but SI is proved where the numbers are then the run's own.
void check_bare_time(const FormulaTable& table, const FormulaTable::Row& row, double time,
                     const Scenario& scenario) {
  if (!table.has_time_unit && std::ranges::count(scenario.times, time) == 0) {
    throw InputError({table.file, row.line},
                     fmt::format("the time has no unit, and {:g} s is no observation time; write "
                                 "the unit in the heading, as in time [s]",
                                 time));
  }
}

void check_lengths(const FormulaTable& table, const Crack& crack, double grain_size, double time,
                   const Curve& curve) {
  const double slack = slack_on(crack, grain_size);
  const std::string subject =
      fmt::format("crack {} runs from {} to {}, and its rows at {}", in_quotes(crack.name),
                  format_length(crack.start), format_length(crack.end), format_time(time));
  if (!table.has_length_unit &&
      (std::abs(curve.x.back() - crack.end) > slack || curve.x.front() < crack.start - slack)) {
    throw InputError({table.file}, subject +
                                       " have lengths with no unit, which are not those in "
                                       "metres; write the unit in the heading, as in length [mm]");
  }
  const std::vector<double> edges = cut_grains(crack, grain_size).edges;
  const auto covered = std::ranges::count_if(
      edges, [&](double edge) { return !std::isnan(reach_at(curve, edge, slack)); });
  const std::string span =
      fmt::format("{} run from {} to {}", subject, format_length(curve.x.front()),
                  format_length(curve.x.back()));
  if (covered == 0) {
    throw InputError({table.file}, span + ", which holds no edge of a grain; check their unit");
  }
  if (curve.x.front() < crack.start - grain_size || curve.x.back() > crack.end + grain_size) {
    table.log->warn(fmt::format("{}: {}; those beyond it are not compared", table.file, span));
  }
}

void warn_of_times(const FormulaTable& table, const std::set<double>& times,
                   const Scenario& scenario, bool is_swept) {
  const auto is_unobserved = [&](double time) {
    return std::ranges::count(scenario.times, time) == 0;
  };
  if (const auto first = std::ranges::find_if(times, is_unobserved); first != times.end()) {
    table.log->warn(fmt::format(
        "{}: {} of its {} times, such as {}, are not among the scenario's, and are {}", table.file,
        std::ranges::count_if(times, is_unobserved), times.size(), format_time(*first),
        is_swept ? "not used" : "compared only with the time histograms"));
  }
}

Formula built_in_named(const std::string& name, double time_factor) {
  std::vector<std::string> names;
  for (const Formula& formula : built_in_formulas(time_factor)) {
    if (formula.name == name) {
      return formula;
    }
    names.push_back(formula.name);
  }
  throw InputError(fmt::format("there is no formula {}; write one of {}, or give your own as "
                               "NAME=FILE.csv",
                               in_quotes(name), join(names)));
}

} // namespace

Formula table_formula(const std::string& name, const FormulaTable& table, const Scenario& scenario,
                      const std::vector<std::size_t>& point) {
  const auto curves = std::make_shared<TableCurves>();
  std::set<double> times;
  const std::span rows(std::ranges::lower_bound(table.rows, point, {}, &FormulaTable::Row::point),
                       std::ranges::upper_bound(table.rows, point, {}, &FormulaTable::Row::point));
  for (const FormulaTable::Row& row : rows) {
    const double time = as_observed(row.time, scenario);
    check_bare_time(table, row, time, scenario);
    Curve& curve = (*curves)[{crack_of(table, row, scenario).name, time}];
    if (!curve.x.empty() && row.length < curve.x.back()) {
      throw InputError({table.file, row.line},
                       fmt::format("this time and another both stand for {}; write it in one way",
                                   format_time(time)));
    }
    curve.x.push_back(row.length);
    curve.y.push_back(row.reach);
    times.insert(time);
  }
  for (const auto& [key, curve] : *curves) {
    check_lengths(table, *std::ranges::find(scenario.cracks, key.first, &Crack::name),
                  scenario.material.grain_size, key.second, curve);
  }
  warn_of_times(table, times, scenario, !point.empty());
  const auto reach = [curves](const FormulaCrack& crack, double time) {
    std::vector<double> values;
    if (const auto found = curves->find({crack.crack.name, time}); found != curves->end()) {
      const double slack = slack_on(crack.crack, crack.material.grain_size);
      for (const double edge : crack.edges) {
        values.push_back(reach_at(found->second, edge, slack));
      }
    }
    return values;
  };
  return {name, reach, {times.begin(), times.end()}, true};
}

std::vector<Formula> chosen_formulas(const std::vector<FormulaChoice>& choices,
                                     const Scenario& scenario, double time_factor,
                                     const std::vector<std::size_t>& point) {
  std::vector<Formula> all;
  std::vector<Formula> own;
  for (const FormulaChoice& choice : choices) {
    require(std::ranges::count(choices, choice.name, &FormulaChoice::name) == 1,
            "the formula " + in_quotes(choice.name) + " is given twice; give each its own name");
    if (choice.is_built_in()) {
      all.push_back(built_in_named(choice.name, time_factor));
      continue;
    }
    own.push_back(choice.table ? table_formula(choice.name, *choice.table, scenario, point)
                               : Formula{choice.name, choice.function});
    all.push_back(own.back());
  }
  check_own_formulas(own);
  return all;
}

std::vector<Formula> own_formulas(const std::vector<FormulaChoice>& choices,
                                  const Scenario& scenario, const std::vector<std::size_t>& point) {
  std::vector<Formula> formulas = chosen_formulas(choices, scenario, 1, point);
  std::erase_if(formulas, [](const Formula& formula) { return is_built_in_formula(formula.name); });
  return formulas;
}

} // namespace fissura

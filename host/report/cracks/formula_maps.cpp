#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "present_formulas.hpp"
#include "present_part.hpp"
#include "sweep_charts.hpp"

namespace fissura {
namespace {

/// The cell round a value reaches half way to its neighbours, on the axis's own scale.
Interval cell_round(double place, std::vector<double> places, Scale scale) {
  const auto forth = [&](double value) { return scale == Scale::log ? std::log(value) : value; };
  const auto back = [&](double value) { return scale == Scale::log ? std::exp(value) : value; };
  std::ranges::sort(places);
  const auto [first, past] = std::equal_range(places.begin(), places.end(), place);
  const double own = forth(place);
  double below = first == places.begin() ? 0 : own - forth(first[-1]);
  double above = past == places.end() ? below : forth(*past) - own;
  above = above > 0 ? above : 1;
  below = below > 0 ? below : above;
  return {back(own - below / 2), back(own + above / 2)};
}

/// The size of an error as a factor of 1 or more, whichever side it is on.
double factor_off(double ratio) { return std::max(ratio, 1 / ratio); }

/// Factors run from 1.01 to 1e12, so the shade follows the logarithm of their logarithm.
double depth_of(double factor) {
  constexpr double lightest_log = 0.01;
  return std::log1p(std::log(factor) / lightest_log);
}

/// Round factors, far enough from each other and from the ends to be read.
std::vector<ShadeMark> marks_up_to(double worst) {
  constexpr double least_apart = 0.2;
  std::vector<ShadeMark> marks;
  for (const double factor : {1.01, 1.03, 1.1, 1.3, 2.0, 10.0, 1000.0}) {
    const double level = depth_of(factor) / depth_of(worst);
    if (level > (marks.empty() ? 0 : marks.back().level) + least_apart &&
        level < 1 - least_apart / 2) {
      marks.push_back({level, fmt::format("{:g}", factor)});
    }
  }
  return marks;
}

/// Empty if the ratio is known nowhere.
std::optional<Chart> error_map(const SweepResult& result, const SweptFormula& formula,
                               std::size_t time) {
  Chart chart{fmt::format("Error of {} at {}", formula.name,
                          format_time(result.points[0].scenario.times[time])),
              "The factor by which its failure probability is off, on either side. A cell is blank "
              "where that is not known.",
              axis_of_sweep(result.axes[0]), axis_of_sweep(result.axes[1])};
  const std::vector<double> across = places_on(result.axes[0]);
  const std::vector<double> up = places_on(result.axes[1]);
  Series unsafe{.label = "understates failure", .style = Style::dots, .colour = 1, .is_data = true};
  constexpr double least_darkest = 1.1;
  double worst = least_darkest;
  for (std::size_t point = 0; point < result.points.size(); ++point) {
    const SweptError& error = formula.errors[point][time];
    const double x = across[result.points[point].indices[0]];
    const double y = up[result.points[point].indices[1]];
    if (error.safe == false) {
      unsafe.x.push_back(x);
      unsafe.y.push_back(y);
    }
    if (const double factor = factor_off(error.ratio.value); std::isfinite(factor)) {
      const Interval width = cell_round(x, across, chart.x.scale);
      const Interval height = cell_round(y, up, chart.y.scale);
      chart.patches.push_back({width.low, width.high, height.low, height.high, depth_of(factor)});
      worst = std::max(worst, factor);
    }
  }
  if (chart.patches.empty()) {
    return std::nullopt;
  }
  for (Patch& patch : chart.patches) {
    patch.level /= depth_of(worst);
  }
  if (!unsafe.x.empty()) {
    chart.series.push_back(unsafe);
  }
  chart.lightest = "off by a factor of 1";
  chart.darkest = fmt::format("{:.3g}", worst);
  chart.shade_marks = marks_up_to(worst);
  return chart;
}

/// Those between 0 and endurance, up to four, or those two if there are no others.
std::vector<std::size_t> mapped_times(std::size_t count) {
  constexpr std::size_t most = 4;
  if (count <= 2) {
    return {0, count - 1};
  }
  std::vector<std::size_t> times;
  for (std::size_t time = 1; time + 1 < count; time += (count - 3) / most + 1) {
    times.push_back(time);
  }
  return times;
}

void add_error_charts(Document& document, const SweepResult& result, const SweptFormula& formula) {
  const std::vector<double>& times = result.points[0].scenario.times;
  if (result.axes.size() == 2) {
    for (const std::size_t time : mapped_times(times.size())) {
      if (const std::optional<Chart> chart = error_map(result, formula, time)) {
        document.add(*chart);
      }
    }
    return;
  }
  const Chart chart = sweep_chart(
      result.axes, times, 0,
      {"Error of " + formula.name, "", {}, {"Its failure probability over the true", Scale::log}},
      [&](std::size_t point, std::size_t time) { return formula.errors[point][time].ratio.value; });
  if (has_points(chart)) {
    document.add(chart);
  }
}

std::string swept_ratio(const Estimate& ratio) {
  constexpr double four_digits = 1e-4;
  if (ratio.interval.high - ratio.interval.low <= four_digits * ratio.value) {
    return ratio_digits(ratio.value);
  }
  return std::isfinite(ratio.interval.low) ? in_words(ratio, Quantity::positive_number) : "-";
}

TextTable error_table(const SweepResult& result, const SweptFormula& formula) {
  const std::vector<double>& times = result.points[0].scenario.times;
  TextTable table{swept_keys(result), {}};
  table.header.insert(table.header.end(),
                      {"Time", "Failure by it", "Failure ratio", "Errs", "Largest gap"});
  for (std::size_t point = 0; point < result.points.size(); ++point) {
    for (std::size_t time = 0; time < times.size(); ++time) {
      const SweptError& error = formula.errors[point][time];
      const bool applies = !std::isnan(error.failure);
      Row& row = table.rows.emplace_back(swept_values(result, point));
      row.insert(row.end(),
                 {format_time(times[time]), applies ? format_probability(error.failure) : "-",
                  applies ? swept_ratio(error.ratio) : "-",
                  applies ? side_in_words(error.safe) : "-",
                  std::isnan(error.largest_gap.value)
                      ? "-"
                      : gap_within(error.largest_gap.value, error.largest_gap.interval)});
    }
  }
  return table;
}

} // namespace

Document formula_maps(const SweepResult& result) {
  Document document;
  for (const SweptFormula& formula : result.formulas) {
    document.add(Heading{"The error of the formula " + in_quotes(formula.name)});
    add_error_charts(document, result, formula);
    document.add(error_table(result, formula));
  }
  if (!result.formulas.empty()) {
    document.add(Paragraph{"A dash stands where a formula does not apply, or has nothing to be set "
                           "against. `bound` needs grains of one length, and the others that are "
                           "built in need a level load."});
  }
  return document;
}

Json formula_errors_json(const SweepResult& result, std::size_t point) {
  Json all = Json::object({});
  for (const SweptFormula& formula : result.formulas) {
    const auto by_time = [&](const auto& value) {
      return Json::list(formula.errors[point], value);
    };
    all.add(
        {{formula.name,
          Json::object(
              {{"failure_probability", by_time([](const SweptError& own) { return own.failure; })},
               {"failure_ratio", by_time([](const SweptError& own) { return own.ratio.value; })},
               {"failure_ratio_interval",
                by_time([](const SweptError& own) { return interval_json(own.ratio.interval); })},
               {"safe", by_time([](const SweptError& own) { return own.safe; })},
               {"signed_gap",
                by_time([](const SweptError& own) { return own.largest_gap.value; })}})}});
  }
  return all;
}

std::string formula_errors_heading(const SweepResult& result) {
  std::string heading;
  for (const SweptFormula& formula : result.formulas) {
    for (const char* column : {"_failure_probability", "_failure_ratio", "_signed_gap"}) {
      heading += "," + csv_text(formula.name + column);
    }
  }
  return heading;
}

std::string formula_errors_cells(const SweepResult& result, std::size_t point, std::size_t time) {
  std::string cells;
  for (const SweptFormula& formula : result.formulas) {
    const SweptError& error = formula.errors[point][time];
    for (const double value : {error.failure, error.ratio.value, error.largest_gap.value}) {
      cells += std::isnan(value) ? "," : fmt::format(",{}", value);
    }
  }
  return cells;
}

} // namespace fissura

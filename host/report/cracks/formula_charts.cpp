#include <algorithm>
#include <cmath>
#include <utility>

#include "fissura/validation/ended_counts.hpp"
#include "fissura/validation/formula_errors.hpp"
#include "length_charts.hpp"

namespace fissura {
namespace {

constexpr int samples_colour = 0;
constexpr int exact_colour = 5;

/// A formula looks the same in all these figures, and never has the colour of the samples or of
/// `exact`. When the colours run out, they come again in full lines.
Series series_for(const CrackSolution& solved, std::string_view name) {
  constexpr std::array colours{1, 4, 3, 2, 6};
  const std::vector<FormulaView> all = solved.formulas();
  const auto place =
      static_cast<std::size_t>(std::ranges::find(all, name, &FormulaView::name) - all.begin());
  return {std::string(name), place < colours.size() ? Style::dashed : Style::line,
          colours[place % colours.size()]};
}

/// The formulas' gaps along the crack, at one time.
Chart gaps_chart(const CrackView& view, std::size_t time) {
  const Counts counts = reach_counts(view.tally.tips[time]);
  const Yardstick truth = Yardstick::better_of(view.solved.exact[time], counts);
  const std::vector<double> lengths = view.in_unit(view.solved.grains.edges);
  const double band = sampling_band(counts[0]);
  Chart chart{std::string("Formulas less ") + (truth.is_sampled ? "samples" : "exact") + " at " +
                  format_time(view.scenario.times[time]),
              "The gap in reach probability, at the time at which your own formula, or else the "
              "paper's, is "
              "furthest off. A gap outside the band is one that these samples can see.",
              view.length_axis("Crack length", view.furthest(1e-3)),
              {"Gap in P(tip at or beyond)"},
              {{"95 % sampling band",
                Style::band,
                Series::grey,
                {lengths.front(), lengths.back()},
                {-band, -band},
                {band, band}}}};
  for (const FormulaView& formula : view.solved.formulas()) {
    Series series = series_for(view.solved, formula.name);
    series.x = lengths;
    std::ranges::transform((*formula.reach)[time], truth.reach.value, std::back_inserter(series.y),
                           std::minus());
    if (applies(series.y)) {
      chart.series.push_back(series);
    }
  }
  return chart;
}

/// That at which the user's own formula, or else the paper's, is furthest off. Times between 0 and
/// endurance come first, since at those two all that are built in agree but for the integral.
std::optional<std::size_t> time_of_worst_gap(const CrackView& view, const Validation& validation,
                                             std::size_t crack) {
  const auto rank = [](const ApproximationError& error) {
    return std::tuple(!is_built_in_formula(error.name), error.time > 0 && std::isfinite(error.time),
                      error.name == "paper", std::abs(error.largest_gap));
  };
  const ApproximationError* worst = nullptr;
  for (const ApproximationError& error : validation.approximations) {
    if (error.crack == crack && (worst == nullptr || rank(error) > rank(*worst))) {
      worst = &error;
    }
  }
  if (worst == nullptr) {
    return std::nullopt;
  }
  const std::vector<double>& times = view.scenario.times;
  return static_cast<std::size_t>(std::ranges::find(times, worst->time) - times.begin());
}

/// A cumulative curve as steps, each the share that ends in a decade of its stretch of time.
Series per_decade(Series series, const std::vector<double>& times,
                  const std::vector<double>& cumulative) {
  for (std::size_t next = 1; next < times.size(); ++next) {
    if (times[next - 1] > 0 && std::isfinite(times[next])) {
      const double decades = std::log10(times[next] / times[next - 1]);
      series.x.insert(series.x.end(), {times[next - 1], times[next]});
      series.y.insert(series.y.end(), 2, (cumulative[next] - cumulative[next - 1]) / decades);
    }
  }
  return series;
}

/// Over those of the bars' times that matter, or over all of them if none does.
Axis axis_over(const std::string& label, const std::vector<double>& times,
               const Scenario& scenario) {
  const Interval matter = times_of_interest(scenario);
  const double low = std::max(times.front(), matter.low);
  const double high = std::min(times.back(), matter.high);
  return low < high ? time_axis(label, low, high) : time_axis(label, times.front(), times.back());
}

struct Ending {
  std::string histogram, axis, title, verb;
  Counts counts;
  std::vector<double> TimeCurves::*exact;
};

/// Empty if no sample has that ending at a time above 0.
std::optional<Chart> histogram_chart(const CrackView& view, const Validation& validation,
                                     std::size_t crack, const Ending& ending) {
  std::vector<Series> formulas;
  for (const TimeHistogramError& error : validation.time_approximations) {
    if (error.crack == crack && error.histogram == ending.histogram) {
      formulas.push_back(
          per_decade(series_for(view.solved, error.name), error.times, error.shares));
    }
  }
  std::erase_if(formulas, [](const Series& series) { return series.x.empty(); });
  const std::vector<double> times = compared_times(view.scenario, view.tally);
  std::vector<double> shares;
  for (const double time : times) {
    shares.push_back(static_cast<double>(ended_by(ending.counts, {}, time).least) /
                     view.realisations);
  }
  Series bars = per_decade({"samples", Style::band, samples_colour}, times, shares);
  if (std::ranges::none_of(bars.y, [](double share) { return share > 0; })) {
    return std::nullopt;
  }
  bars.y_high = std::exchange(bars.y, std::vector(bars.x.size(), 0.0));
  Chart chart{
      ending.title,
      "The share of all cracks that " + ending.verb +
          " in each decade of time, by the samples and by each formula. Those that do so at "
          "time 0 are not shown.",
      axis_over(ending.axis, bars.x, view.scenario),
      {"Share in a decade", Scale::linear, 0},
      {bars}};
  const TimeCurves& curves = validation.time_curves[crack];
  if (const std::vector<double>& exact = curves.*ending.exact; exact.size() == times.size()) {
    chart.series.push_back(per_decade({"exact", Style::line, exact_colour}, times, exact));
  }
  chart.series.insert(chart.series.end(), formulas.begin(), formulas.end());
  return chart;
}

} // namespace

std::vector<Chart> formula_charts(const CrackView& view, const Validation& validation,
                                  std::size_t crack) {
  std::vector<Chart> charts = own_reach_charts(view);
  if (const std::optional<std::size_t> time = time_of_worst_gap(view, validation, crack)) {
    charts.push_back(gaps_chart(view, *time));
  }
  for (const Ending& ending :
       {Ending{"arrest times", "Arrest time", "Arrest-time histogram", "are arrested",
               view.tally.arrest_times(), &TimeCurves::arrested},
        Ending{"failure times", "Failure time", "Failure-time histogram", "fail",
               view.tally.failure_times(), &TimeCurves::failed}}) {
    if (const std::optional<Chart> chart = histogram_chart(view, validation, crack, ending)) {
      charts.push_back(*chart);
    }
  }
  return charts;
}

} // namespace fissura

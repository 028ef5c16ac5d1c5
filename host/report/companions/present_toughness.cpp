#include <algorithm>

#include <fmt/format.h>

#include "fissura/analysis/estimate.hpp"
#include "fissura/base/format.hpp"
#include "fissura/fit/length_comparison.hpp"
#include "fissura/fit/measured_lengths.hpp"
#include "fissura/report/companion_reports.hpp"
#include "material_files.hpp"
#include "present_review.hpp"

namespace fissura {
namespace {

struct FittedQuantity {
  const char* label;
  const char* key;
  double shown_unit;
  double (*value)(const IndentationLaw&);
};

constexpr auto fitted_quantities = std::to_array<FittedQuantity>(
    {{"alpha", "alpha", 1, [](const IndentationLaw& law) { return law.toughness.alpha; }},
     {"beta", "beta", 1, [](const IndentationLaw& law) { return law.toughness.beta; }},
     {"min (MPa√m)", "min_pa_sqrt_m", 1e6,
      [](const IndentationLaw& law) { return law.toughness.min; }},
     {"max (MPa√m)", "max_pa_sqrt_m", 1e6,
      [](const IndentationLaw& law) { return law.toughness.max; }},
     {"mean (MPa√m)", "mean_pa_sqrt_m", 1e6, [](const IndentationLaw& law) { return law.mean(); }},
     {"deviation (MPa√m)", "deviation_pa_sqrt_m", 1e6,
      [](const IndentationLaw& law) { return law.deviation(); }},
     {"constant", "constant", 1, [](const IndentationLaw& law) { return law.constant; }}});

/// Adds a load's row and chart, and returns its JSON.
Json add_load(const IndentSeries& series, const LengthComparison& compared, TextTable& table,
              std::vector<Chart>& charts) {
  const DisplayUnit unit = length_unit_for(compared.edges.back());
  Series predicted{"predicted", Style::line, 1, {}, compared.predicted_shares};
  Series measured{"measured", Style::dots, 0, {}, compared.measured_shares};
  for (const double edge : compared.edges) {
    measured.x.push_back(edge / unit.size);
  }
  predicted.x = measured.x;
  charts.push_back({fmt::format("Crack lengths at {:g} N", series.load),
                    "The share of cracks that are measured at least this long after the hold. The "
                    "prediction includes the noise.",
                    {fmt::format("Crack length ({})", unit.name)},
                    {"P(at least this long)", Scale::linear, 0, 1},
                    {predicted, measured}});
  const double seen = compared.measured_median;
  const double expected = compared.predicted_median;
  const double gap = compared.largest_gap;
  table.rows.push_back({fmt::format("{:g} N", series.load), format_count(series.lengths.size()),
                        format_length(seen), format_length(expected), fmt::format("{:.3f}", gap)});
  return Json::object({{"load_n", series.load},
                       {"cracks", series.lengths.size()},
                       {"measured_median_m", seen},
                       {"predicted_median_m", expected},
                       {"largest_gap", gap}});
}

Series length_residuals(const IndentSeries& series, const LengthComparison& compared,
                        const DisplayUnit& unit, int colour) {
  Series dots{fmt::format("{:g} N", series.load), Style::dots, colour};
  for (std::size_t index = 0; index < compared.lengths.size(); ++index) {
    dots.x.push_back(compared.lengths[index] / unit.size);
    dots.y.push_back(100 * compared.residuals[index]);
  }
  return dots;
}

Row parameter_row(const std::string& label, const Estimate& estimate) {
  const Interval& interval = estimate.interval;
  if (std::isnan(interval.low) || interval.high - interval.low <= 1e-12 * interval.high) {
    return {label, fmt::format("{:.3g}", estimate.value), std::isnan(interval.low) ? "-" : "fixed"};
  }
  return {label, value_in_words(estimate, Quantity::positive_number),
          interval_in_words(estimate, Quantity::positive_number)};
}

Row noise_row(const ToughnessFit& fit, const Interval& interval) {
  const std::string label = "noise of lengths (%)";
  if (fit.problem.noise) {
    return {label, fmt::format("{:.3g}", 100 * fit.best.noise), "fixed"};
  }
  if (interval.high == 0) {
    return {label, "none seen", ""};
  }
  return parameter_row(label, {100 * fit.best.noise, {100 * interval.low, 100 * interval.high}});
}

} // namespace

std::string material_block(const ToughnessFit& fit) {
  const BetaToughness& law = fit.best.toughness;
  return fmt::format(
      "[material]\ngrain_size = \"{:.10g} um\"\n\n"
      "[material.toughness] # fitted with an indentation constant of {:.6g}\n"
      "distribution = \"beta\"\nalpha = {:#.7g}\nbeta = {:#.7g}\nmin = \"{:.7g} MPa*m^0.5\"\nmax = "
      "\"{:.7g} MPa*m^0.5\"\n\n"
      "{}",
      fit.problem.material.grain_size * 1e6, fit.best.constant, law.alpha, law.beta, law.min / 1e6,
      law.max / 1e6, growth_toml(fit.problem.material.growth));
}

std::string draws_csv(const ToughnessFit& fit) {
  if (fit.resampled.size() < 2) {
    throw InputError("there are no resamples to write as draws; raise bootstrap in [indentation]");
  }
  const bool with_min = fit.problem.fit_min;
  std::string text = fmt::format(
      "material.toughness.alpha,material.toughness.beta,material.toughness.max [MPa*m^0.5]{},"
      "material.toughness.distribution\n",
      with_min ? ",material.toughness.min [MPa*m^0.5]" : "");
  for (const IndentationLaw& draw : fit.resampled) {
    const BetaToughness& law = draw.toughness;
    text += fmt::format("{:.8e},{:.8e},{:.8e}{},beta\n", law.alpha, law.beta, law.max / 1e6,
                        with_min ? fmt::format(",{:.8e}", law.min / 1e6) : "");
  }
  return text;
}

Presentation present(const ToughnessFit& fit) {
  const char* method = fit.problem.method == FitMethod::likelihood ? "likelihood" : "least-squares";
  TextTable parameters{{"", "Estimate", "95 % interval"}, {}};
  Json toughness = Json::object({{"distribution", "beta"}});
  Json intervals = Json::object({});
  for (const FittedQuantity& quantity : fitted_quantities) {
    const Interval interval = fit.interval(quantity.value);
    const double unit = quantity.shown_unit;
    parameters.rows.push_back(
        parameter_row(quantity.label, {quantity.value(fit.best) / unit,
                                       {interval.low / unit, interval.high / unit}}));
    toughness.add({{quantity.key, quantity.value(fit.best)}});
    intervals.add({{quantity.key, std::vector{interval.low, interval.high}}});
  }
  const Interval noise = fit.interval([](const IndentationLaw& law) { return law.noise; });
  parameters.rows.push_back(noise_row(fit, noise));
  intervals.add({{"noise", std::vector{noise.low, noise.high}}});
  TextTable lengths{
      {"Load", "Cracks", "Measured median", "Predicted median", "Largest gap in probability"}, {}};
  std::vector<Chart> charts;
  std::vector<Series> residuals;
  const DisplayUnit unit = length_unit_for(fit.problem.series.back().lengths.back());
  const Json loads = Json::list(fit.problem.series, [&](const IndentSeries& series) {
    const LengthComparison compared = compare_lengths(fit, series);
    residuals.push_back(
        length_residuals(series, compared, unit, static_cast<int>(residuals.size())));
    return add_load(series, compared, lengths, charts);
  });
  charts.push_back(residual_chart(
      "How much longer each crack is than the fit predicts for its rank at its load. A load that "
      "lies to one side does not scale like the others; a step shows two materials; the ends "
      "scatter most.",
      {fmt::format("Measured length ({})", unit.name)}, "Over the prediction (%)", residuals));
  Document document{fmt::format("Beta toughness from indentation, by the {} method", method),
                    {parameters, lengths}};
  document.add(Paragraph{
      std::string(fit.shape_at_limit ? "These data set no upper limit on beta, and so none on max. "
                                     : "") +
      "The shapes and max are strongly correlated: judge the fit by the lengths that it "
      "predicts."});
  if (const double step = LengthGrid(fit.problem).step();
      step > 1.001 * fit.problem.material.grain_size) {
    document.add(Paragraph{
        fmt::format("The lengths differ by multiples of {}, and are taken as rounded to that.",
                    format_length(step))});
  }
  document.blocks.insert(document.blocks.end(), charts.begin(), charts.end());
  document.add(Verbatim{material_block(fit)});
  Presentation presentation{document, Json::object({{"method", method},
                                                    {"toughness", toughness},
                                                    {"constant", fit.best.constant},
                                                    {"noise", fit.best.noise},
                                                    {"intervals", intervals},
                                                    {"resamples", fit.resampled.size()},
                                                    {"shape_at_limit", fit.shape_at_limit},
                                                    {"loads", loads},
                                                    {"material_toml", material_block(fit)}})};
  add_review(presentation, fit.review);
  return presentation;
}

} // namespace fissura

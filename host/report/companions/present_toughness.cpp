#include <algorithm>

#include <fmt/format.h>

#include "fissura/analysis/estimate.hpp"
#include "fissura/base/format.hpp"
#include "fissura/fit/length_comparison.hpp"
#include "fissura/report/companion_reports.hpp"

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
                    "The share of cracks that are at least this long after the hold.",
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

std::string growth_keys(const Growth& growth) {
  if (growth.is_tabulated()) {
    return fmt::format("ratio = [{}]\nspeed = [{}]\nspeed_unit = \"m/s\"\n",
                       fmt::join(growth.ratios, ", "), fmt::join(growth.speeds, ", "));
  }
  return fmt::format("velocity = \"{} m/s\"\nexponent = {}\n", growth.velocity, growth.exponent);
}

Row parameter_row(const std::string& label, const Estimate& estimate) {
  const Interval& interval = estimate.interval;
  if (std::isnan(interval.low) || interval.high - interval.low <= 1e-12 * interval.high) {
    return {label, fmt::format("{:.3g}", estimate.value), std::isnan(interval.low) ? "-" : "fixed"};
  }
  return {label, value_in_words(estimate, Quantity::positive_number),
          interval_in_words(estimate, Quantity::positive_number)};
}

} // namespace

std::string material_block(const ToughnessFit& fit) {
  const BetaToughness& law = fit.best.toughness;
  const Growth& growth = fit.problem.material.growth;
  return fmt::format(
      "[material]\ngrain_size = \"{:.10g} um\"\n\n"
      "[material.toughness] # fitted with an indentation constant of {:.6g}\n"
      "distribution = \"beta\"\nalpha = {:#.7g}\nbeta = {:#.7g}\nmin = \"{:.7g} MPa*m^0.5\"\nmax = "
      "\"{:.7g} MPa*m^0.5\"\n\n"
      "[material.growth]\nlaw = \"{}\"\n{}threshold_ratio = {}\n",
      fit.problem.material.grain_size * 1e6, fit.best.constant, law.alpha, law.beta, law.min / 1e6,
      law.max / 1e6, name_of(growth.law), growth_keys(growth), growth.threshold_ratio);
}

std::string draws_csv(const ToughnessFit& fit) {
  if (fit.resampled.size() < 2) {
    throw InputError("there are no resamples to write as draws; raise bootstrap in [indentation]");
  }
  const bool with_min = fit.problem.fit_min;
  std::string text = fmt::format(
      "material.toughness.alpha,material.toughness.beta,material.toughness.max [MPa*m^0.5]{}\n",
      with_min ? ",material.toughness.min [MPa*m^0.5]" : "");
  for (const IndentationLaw& draw : fit.resampled) {
    const BetaToughness& law = draw.toughness;
    text += fmt::format("{:.8e},{:.8e},{:.8e}{}\n", law.alpha, law.beta, law.max / 1e6,
                        with_min ? fmt::format(",{:.8e}", law.min / 1e6) : "");
  }
  return text;
}

Presentation present(const ToughnessFit& fit) {
  const char* method = fit.problem.method == FitMethod::likelihood ? "likelihood" : "least-squares";
  TextTable parameters{{"", "Estimate", "95 % bootstrap interval"}, {}};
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
  TextTable lengths{
      {"Load", "Cracks", "Measured median", "Predicted median", "Largest gap in probability"}, {}};
  std::vector<Chart> charts;
  const Json loads = Json::list(fit.problem.series, [&](const IndentSeries& series) {
    return add_load(series, compare_lengths(fit, series), lengths, charts);
  });
  Document document{fmt::format("Beta toughness from indentation, by the {} method", method),
                    {parameters, lengths}};
  document.add(Paragraph{
      std::string(fit.shape_at_limit ? "These data set no upper limit on beta, and so none on max. "
                                     : "") +
      "The shapes and max are strongly correlated: judge the fit by the lengths that it "
      "predicts."});
  document.blocks.insert(document.blocks.end(), charts.begin(), charts.end());
  document.add(Verbatim{material_block(fit)});
  return {document, Json::object({{"method", method},
                                  {"toughness", toughness},
                                  {"constant", fit.best.constant},
                                  {"intervals", intervals},
                                  {"resamples", fit.resampled.size()},
                                  {"shape_at_limit", fit.shape_at_limit},
                                  {"loads", loads},
                                  {"material_toml", material_block(fit)}})};
}

} // namespace fissura

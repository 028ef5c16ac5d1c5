#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/fit/plotted_failures.hpp"
#include "fissura/report/companion_reports.hpp"
#include "fissura/report/cracks/present_part.hpp"

namespace fissura {
namespace {

Series specimen_dots(const std::string& label, int colour,
                     const std::vector<PlottedFailure>& specimens) {
  Series dots{.label = label, .style = Style::dots, .colour = colour, .is_data = true};
  for (const PlottedFailure& specimen : specimens) {
    dots.x.push_back(specimen.value);
    dots.y.push_back(specimen.height);
  }
  return dots;
}

Chart probability_plot(const WeibullFit& fit, const std::string& title) {
  const std::vector<PlottedFailure> failures = plotted_failures(fit);
  const Series line{"maximum likelihood",
                    Style::line,
                    1,
                    {failures.front().value, failures.back().value},
                    {failures.front().fitted_height, failures.back().fitted_height}};
  Chart chart{title,
              "A Weibull law is a straight line, whose slope is the modulus.",
              {fit.data.label.empty() ? "Value" : fit.data.label, Scale::log},
              {"ln(-ln(1 - P))"},
              {line}};
  if (const std::vector<PlottedFailure> run_outs = plotted_run_outs(fit); !run_outs.empty()) {
    chart.series.push_back(specimen_dots("censored", Series::grey, run_outs));
    chart.caption += " A censored specimen is drawn level with the failure before it.";
  }
  chart.series.push_back(specimen_dots("measured", 0, failures));
  return chart;
}

Row weibull_row(const std::string& name, const WeibullFit& fit) {
  return {name, format_count(fit.failures),
          in_words({fit.modulus, fit.modulus_bounds}, Quantity::positive_number),
          value_in_words({fit.unbiased_modulus, fit.modulus_bounds}, Quantity::positive_number),
          in_words({fit.scale, fit.scale_bounds}, Quantity::positive_number)};
}

Json::Members weibull_members(const WeibullFit& fit) {
  return {{"modulus", fit.modulus},
          {"unbiased_modulus", fit.unbiased_modulus},
          {"scale", fit.scale},
          {"modulus_bounds", interval_json(fit.modulus_bounds)},
          {"scale_bounds", interval_json(fit.scale_bounds)},
          {"bounds_method", fit.bounds_method}};
}

Json population_json(const WeibullPopulation& population) {
  return Json::object({{"name", population.name}, {"failures", population.failures}})
      .add(population.fit.empty() ? Json::Members{{"modulus", {}}, {"scale", {}}}
                                  : weibull_members(population.fit[0]));
}

} // namespace

Presentation present(const WeibullFit& fit) {
  const std::size_t size = fit.data.measurements.size();
  TextTable table{{"", "Failures", "Modulus", "Unbiased modulus", "Scale"}, {}};
  std::vector<Block> charts{probability_plot(fit, "Weibull probability plot")};
  std::string notes = fmt::format(
      "Estimates are by maximum likelihood, in the file's unit, with {:g} % bounds by {}.",
      100 * fit.confidence, fit.bounds_method);
  for (const WeibullPopulation& population : fit.populations) {
    const std::string name =
        population.name.empty() ? "No origin given" : "Origin " + population.name;
    if (population.fit.empty()) {
      table.rows.push_back(
          {name, format_count(population.failures), "not known: a fit needs 3 different values"});
    } else {
      table.rows.push_back(weibull_row(name, population.fit[0]));
      charts.emplace_back(probability_plot(population.fit[0], name));
    }
  }
  table.rows.push_back(weibull_row(fit.populations.empty() ? "All" : "All as one", fit));
  if (fit.populations.size() > 1) {
    notes += " For each origin, the failures from the others count as censored, and the bounds are "
             "approximate. "
             "The fit of all as one is only for comparison: populations differ in how they scale "
             "with size.";
  }
  Presentation out{
      {fmt::format("Weibull fit to {} values{}, {} censored", size,
                   fit.data.label.empty() ? "" : " of " + fit.data.label, size - fit.failures),
       {table, Paragraph{notes}}},
      Json::object({{"column", fit.data.label},
                    {"samples", size},
                    {"censored", size - fit.failures},
                    {"confidence", fit.confidence}})};
  out.document.append({"", charts});
  out.json.add(weibull_members(fit));
  if (!fit.populations.empty()) {
    out.json.add({{"populations", Json::list(fit.populations, population_json)}});
  }
  return out;
}

} // namespace fissura

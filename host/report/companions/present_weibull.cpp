#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/fit/plotted_failures.hpp"
#include "fissura/report/companion_reports.hpp"
#include "fissura/report/cracks/present_part.hpp"
#include "present_review.hpp"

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

Axis weibull_axis(const WeibullFit& fit) {
  return {fit.data.label.empty() ? "Value" : fit.data.label, Scale::log};
}

/// The probability plot and its residuals; none if there is nothing to draw.
std::vector<Block> weibull_charts(const WeibullFit& fit, const std::string& title) {
  const std::vector<PlottedFailure> failures = plotted_failures(fit);
  if (failures.empty()) {
    return {};
  }
  const Series line{fit.modulus_assumed ? "assumed modulus" : "maximum likelihood",
                    Style::line,
                    1,
                    {failures.front().value, failures.back().value},
                    {failures.front().fitted_height, failures.back().fitted_height}};
  Chart chart{title,
              "A Weibull law is a straight line, whose slope is the modulus.",
              weibull_axis(fit),
              {"ln(-ln(1 - P))"},
              {line}};
  if (has_brackets(fit)) {
    chart.caption += " The dots are Turnbull's estimate of the share that broke by each value.";
  }
  if (const std::vector<PlottedFailure> run_outs = plotted_run_outs(fit); !run_outs.empty()) {
    chart.series.push_back(specimen_dots("censored", Series::grey, run_outs));
    chart.caption += " A censored specimen is drawn level with the failure before it.";
  }
  chart.series.push_back(specimen_dots("measured", 0, failures));
  Series residuals;
  for (const PlottedFailure& failure : failures) {
    residuals.x.push_back(failure.value);
    residuals.y.push_back(failure.height - failure.fitted_height);
  }
  return {chart,
          residual_chart("Above 0, more broke than the law says. The lowest few scatter most, "
                         "and neighbours move together.",
                         weibull_axis(fit), "Height above the line", {residuals})};
}

/// It is a correction of the estimate beside it, so it is shown even where the bounds are wide.
std::string unbiased_in_words(const WeibullFit& fit) {
  const Estimate unbiased{fit.unbiased_modulus, fit.modulus_bounds};
  if (std::isnan(unbiased.value)) {
    return "-";
  }
  return is_supported(unbiased) ? value_in_words(unbiased, Quantity::positive_number)
                                : fmt::format("about {:.2g}", unbiased.value);
}

Row weibull_row(const std::string& name, const WeibullFit& fit) {
  const std::string scale = in_words({fit.scale, fit.scale_bounds}, Quantity::positive_number);
  if (fit.modulus_assumed) {
    return {name, format_count(fit.failures), fmt::format("{:g}", fit.modulus), scale};
  }
  return {name, format_count(fit.failures),
          in_words({fit.modulus, fit.modulus_bounds}, Quantity::positive_number),
          unbiased_in_words(fit), scale};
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
  Json json = Json::object({{"name", population.name}, {"failures", population.failures}});
  if (population.fit.empty()) {
    return json.add({{"modulus", {}}, {"scale", {}}});
  }
  return json.add(weibull_members(population.fit[0]))
      .add({{"lack_of_fit_p", population.fit[0].review.lack_of_fit_p}});
}

struct CensoredCounts {
  std::size_t right = 0, left = 0, interval = 0;
};

CensoredCounts censored_counts(const WeibullFit& fit) {
  CensoredCounts counts;
  for (const Measurement& measurement : fit.data.measurements) {
    if (measurement.censored) {
      ++counts.right;
    } else if (measurement.survived) {
      ++(*measurement.survived == 0 ? counts.left : counts.interval);
    }
  }
  return counts;
}

std::string weibull_title(const WeibullFit& fit, const CensoredCounts& censored) {
  std::string title =
      fmt::format("Weibull fit to {} values{}, {} censored", fit.data.measurements.size(),
                  fit.data.label.empty() ? "" : " of " + fit.data.label, censored.right);
  if (censored.left > 0) {
    title += fmt::format(", {} found already broken", censored.left);
  }
  if (censored.interval > 0) {
    title += fmt::format(", {} broken between two values", censored.interval);
  }
  return title;
}

void add_weibull_laws(Document& document, const WeibullFit& fit) {
  TextTable table{{"", "Failures", "Modulus", "Unbiased modulus", "Scale"}, {}};
  if (fit.modulus_assumed) {
    table = {{"", "Failures", "Assumed modulus", "Scale"}, {}};
  }
  std::vector<Block> charts = weibull_charts(fit, "Weibull probability plot");
  std::string notes = fmt::format(
      "Estimates are by maximum likelihood, in the file's unit, with {:g} % bounds by {}.",
      100 * fit.confidence, fit.bounds_method);
  for (const WeibullPopulation& population : fit.populations) {
    const std::string name =
        population.name.empty() ? "No origin given" : "Origin " + population.name;
    if (population.fit.empty()) {
      table.rows.push_back(
          {name, format_count(population.failures), "not known: a fit needs 3 different values"});
      continue;
    }
    table.rows.push_back(weibull_row(name, population.fit[0]));
    if (const std::vector<Block> own = weibull_charts(population.fit[0], name); !own.empty()) {
      charts.insert(charts.end(), own.begin(), own.end());
      std::get<Chart>(charts.back()).title = name + ": residuals";
    }
  }
  table.rows.push_back(weibull_row(fit.populations.empty() ? "All" : "All as one", fit));
  if (fit.populations.size() > 1) {
    notes +=
        " For each origin, the failures from the others count as censored, and the bounds are "
        "by likelihood ratio. "
        "The fit of all as one is only for comparison: populations differ in how they scale "
        "with size. The test above is of that fit; an origin that fails its own draws a warning.";
  }
  document.add(table);
  if (fit.failures > 0) {
    document.add(Paragraph{notes});
  }
  document.append({"", charts});
}

void add_survived_levels(Document& document, const WeibullFit& fit) {
  TextTable table{{"Value", "Specimens that held it", "Chance of breaking by then"}, {}};
  for (const SurvivedLevel& level : fit.survived_levels) {
    table.rows.push_back(
        {fmt::format("{:g}", level.value), format_count(level.specimens),
         value_in_words({NAN, {0, level.failure_probability_bound}}, Quantity::probability)});
  }
  document.add(table);
  document.add(Paragraph{fmt::format(
      "Each bound is one end of a two-sided {:g} % interval, so alone it holds at {:g} %. The "
      "chances are for specimens like these, and assume no law.",
      100 * fit.confidence, 50 * (1 + fit.confidence))});
}

Json survived_level_json(const SurvivedLevel& level) {
  return Json::object({{"value", level.value},
                       {"specimens", level.specimens},
                       {"failure_probability_bound", level.failure_probability_bound}});
}

} // namespace

Presentation present(const WeibullFit& fit) {
  const CensoredCounts censored = censored_counts(fit);
  Presentation out{{weibull_title(fit, censored)},
                   Json::object({{"column", fit.data.label},
                                 {"samples", fit.data.measurements.size()},
                                 {"censored", censored.right},
                                 {"left_censored", censored.left},
                                 {"interval_censored", censored.interval},
                                 {"confidence", fit.confidence},
                                 {"modulus_assumed", fit.modulus_assumed}})};
  if (!std::isnan(fit.modulus)) {
    add_weibull_laws(out.document, fit);
  }
  out.json.add(weibull_members(fit));
  if (!fit.populations.empty()) {
    out.json.add({{"populations", Json::list(fit.populations, population_json)}});
  }
  if (!fit.survived_levels.empty()) {
    add_survived_levels(out.document, fit);
    out.json.add({{"survived_levels", Json::list(fit.survived_levels, survived_level_json)}});
  }
  add_review(out, fit.review);
  return out;
}

} // namespace fissura

#include "present_levy.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/core.h>

#include "fissura/analysis/curves.hpp"
#include "fissura/base/format.hpp"
#include "present_part.hpp"

namespace fissura {
namespace {

std::string ratio_in_words(double value, const Interval& interval) {
  return in_words({value, interval}, Quantity::positive_number);
}

/// It may be far beyond any time that has a name.
std::string scale_in_words(double log_scale) {
  return fmt::format("10^{:.2f} s", log_scale / std::numbers::ln10);
}

Paragraph stable_in_words(const LevyLimit& limit) {
  if (!limit.obstacle.empty()) {
    return {"The failure time is not set against the stable law: " + limit.obstacle + "."};
  }
  std::vector<std::string> gaps;
  if (limit.exact_gap) {
    constexpr double least_known = 1e-4;
    gaps.push_back((*limit.exact_gap < least_known ? fmt::format("under {:g}", least_known)
                                                   : fmt::format("{:.2g}", *limit.exact_gap)) +
                   " by the exact solution");
  }
  if (limit.sampled_gap) {
    gaps.push_back(fmt::format(
        "{} by the {} samples that fail",
        in_words({*limit.sampled_gap, limit.sampled_gap_interval}, Quantity::positive_number),
        format_count(limit.failures)));
  }
  return {fmt::format("Among cracks that fail, Annex C has the time over {} follow the one-sided "
                      "stable law of index {:.4g}. The largest gap between the two cumulative "
                      "curves is {}.",
                      scale_in_words(limit.log_scale), limit.index, join(gaps, ", and "))};
}

Chart stable_chart(const LevyLimit& limit) {
  std::vector<double> decades = limit.log_scaled_times;
  for (double& place : decades) {
    place /= std::numbers::ln10;
  }
  Chart chart{"Scaled failure time and the stable law",
              stable_in_words(limit).text,
              {"log10 of the failure time over its scale"},
              {"P(failed by then, if ever)", Scale::linear, 0, 1},
              {{"stable law", Style::dashed, 1, decades, limit.stable}}};
  if (limit.exact_gap) {
    chart.series.push_back({"exact", Style::line, 5, decades, limit.exact});
  }
  if (limit.sampled_gap) {
    chart.series.push_back({"samples", Style::dots, 0, decades, limit.sampled});
  }
  return chart;
}

Chart slowest_chart(const SumOverSlowest& slowest, const Counts& counts, const Growth& growth) {
  constexpr double share_shown = 0.99;
  const std::optional<double> limit = limit_of_sum_over_slowest(growth);
  const Series samples{"samples", Style::line, 0, slowest_limits(),
                       shares_up_to(counts, static_cast<double>(slowest.count))};
  const auto last = std::ranges::lower_bound(samples.y, share_shown) - samples.y.begin();
  const double furthest =
      std::max({samples.x[static_cast<std::size_t>(last)], limit.value_or(1), slowest.mean});
  Chart chart{"Failure time over the slowest grain's",
              slowest_in_words(slowest, growth).text,
              {"Sum of crossing times over the largest", Scale::linear, 1, 1.05 * furthest},
              {"P(at or below)", Scale::linear, 0, 1},
              {samples, {"their mean", Style::line, 5, {slowest.mean, slowest.mean}, {0, 1}}}};
  if (limit) {
    chart.series.push_back({"1/(1 - 1/n)", Style::dashed, 1, {*limit, *limit}, {0, 1}});
  }
  return chart;
}

} // namespace

Paragraph slowest_in_words(const SumOverSlowest& slowest, const Growth& growth) {
  if (slowest.count == 0) {
    return {"No crack failed at a time above 0, so there is no slowest grain to tell of."};
  }
  std::string text =
      fmt::format("Among the {} that fail at a time above 0, that time over the slowest grain's "
                  "has a mean of {} "
                  "and a median of {}.",
                  format_count(slowest.count), ratio_in_words(slowest.mean, slowest.mean_interval),
                  ratio_in_words(slowest.median, slowest.median_interval));
  if (const std::optional<double> limit = limit_of_sum_over_slowest(growth)) {
    const Interval& mean = slowest.mean_interval;
    text += fmt::format(" Over many grains under a constant load, Annex C has the mean tend to "
                        "1/(1 - 1/n) = {:.4g}",
                        *limit);
    text += mean.low <= *limit && *limit <= mean.high
                ? ", which these samples cannot tell it from."
                : fmt::format(", and this is {:.2g} {} that.", std::abs(slowest.mean - *limit),
                              slowest.mean < *limit ? "below" : "above");
  }
  return {text};
}

Json::Members slowest_json(const SumOverSlowest& slowest, const Growth& growth) {
  return {{"mean_sum_over_slowest", slowest.mean},
          {"mean_sum_over_slowest_interval", interval_json(slowest.mean_interval)},
          {"median_sum_over_slowest", slowest.median},
          {"median_sum_over_slowest_interval", interval_json(slowest.median_interval)},
          {"sum_over_slowest_limit", limit_of_sum_over_slowest(growth)},
          {"sum_over_slowest_count", slowest.count}};
}

Document levy_section(const Validation& validation, std::size_t crack) {
  Document section;
  if (crack >= validation.levy_limits.size()) {
    return section;
  }
  const Scenario& scenario = validation.solution.scenario;
  section.add(Heading{"Crack " + in_quotes(scenario.cracks[crack].name) + ": the Lévy limit"});
  section.add(stable_in_words(validation.levy_limits[crack]));
  if (const std::optional<SumOverSlowest>& slowest = validation.sums_over_slowest[crack]) {
    section.add(slowest_in_words(*slowest, scenario.material.growth));
  } else if (validation.levy_limits[crack].sampled_gap) {
    section.add(Paragraph{"`fissura run --slowest` would also test how much of that time the "
                          "slowest grain takes."});
  }
  return section;
}

Json levy_json(const Validation& validation) {
  const Scenario& scenario = validation.solution.scenario;
  std::vector<Json> cracks;
  for (std::size_t crack = 0; crack < validation.levy_limits.size(); ++crack) {
    const LevyLimit& limit = validation.levy_limits[crack];
    cracks.push_back(
        Json::object({{"crack", scenario.cracks[crack].name},
                      {"obstacle", limit.obstacle.empty() ? Json() : Json(limit.obstacle)},
                      {"index", limit.index},
                      {"log10_scale_s", limit.log_scale / std::numbers::ln10},
                      {"exact_gap", limit.exact_gap},
                      {"sampled_gap", limit.sampled_gap},
                      {"sampled_gap_interval", interval_json(limit.sampled_gap_interval)}}));
    if (const std::optional<SumOverSlowest>& slowest = validation.sums_over_slowest[crack]) {
      cracks.back().add(slowest_json(*slowest, scenario.material.growth));
    }
  }
  return cracks;
}

std::vector<Chart> levy_charts(const Validation& validation, std::size_t crack,
                               const CrackTally& tally) {
  std::vector<Chart> charts;
  if (crack >= validation.levy_limits.size()) {
    return charts;
  }
  if (validation.levy_limits[crack].obstacle.empty()) {
    charts.push_back(stable_chart(validation.levy_limits[crack]));
  }
  if (const auto& slowest = validation.sums_over_slowest[crack]; slowest && slowest->count > 0) {
    charts.push_back(slowest_chart(*slowest, tally.slowest.counts,
                                   validation.solution.scenario.material.growth));
  }
  return charts;
}

} // namespace fissura

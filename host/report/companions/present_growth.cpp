#include <cmath>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/base/kinds.hpp"
#include "fissura/report/companion_reports.hpp"
#include "fissura/report/cracks/present_part.hpp"

namespace fissura {
namespace {

struct GrowthQuantity {
  const char* label;
  const char* key;
  double shown_unit;
  double GrowthParameters::*value;
};

constexpr auto growth_quantities = std::to_array<GrowthQuantity>(
    {{"exponent", "exponent", 1, &GrowthParameters::exponent},
     {"velocity (m/s)", "velocity_m_s", 1, &GrowthParameters::velocity},
     {"threshold_ratio", "threshold_ratio", 1, &GrowthParameters::threshold_ratio},
     {"constant B (MPa² s)", "constant_pa2_s", 1e12, &GrowthParameters::constant}});

/// The frame of a kind of test's figure, and the sizes of the units on its axes.
struct FatigueFrame {
  Chart chart;
  double load_unit, result_unit;
};

FatigueFrame frame_for(FatigueTest test) {
  switch (test) {
  case FatigueTest::speed:
    return {{"Crack speed against K", "", {"K (MPa√m)", Scale::log}, {"Speed (m/s)", Scale::log}},
            1e6,
            1};
  case FatigueTest::stress_rate:
    return {{"Strength against stress rate",
             "The slope is 1/(n + 1).",
             {"Stress rate (MPa/s)", Scale::log},
             {"Strength (MPa)", Scale::log}},
            1e6,
            1e6};
  case FatigueTest::constant_stress:
    return {{"Life against stress",
             "The slope is -n. The true life of a run-out is longer than it is drawn.",
             {"Stress (MPa)", Scale::log},
             time_axis("Life")},
            1e6,
            1};
  }
  unknown_kind();
}

Chart fatigue_chart(const GrowthFit& fit) {
  FatigueFrame frame = frame_for(fit.problem.test);
  const auto add = [&](Series series, const std::vector<FatiguePoint>& points, bool censored) {
    for (const FatiguePoint& point : points) {
      if (point.censored == censored) {
        series.x.push_back(point.load / frame.load_unit);
        series.y.push_back(point.result / frame.result_unit);
      }
    }
    series.is_data = true;
    if (!series.x.empty()) {
      frame.chart.series.push_back(series);
    }
  };
  add({"fitted", Style::line, 1}, fit.curve, false);
  add({"measured", Style::dots, 0}, fit.problem.points, false);
  add({"run-outs", Style::dots, Series::grey}, fit.problem.points, true);
  return frame.chart;
}

std::string missing_for_velocity(const GrowthFit& fit) {
  const FatigueCase& problem = fit.problem;
  std::vector<std::string> keys;
  for (const auto& [key, missing] :
       {std::pair("toughness", !problem.toughness),
        std::pair("inert_strength", !problem.inert_strength && problem.test != FatigueTest::speed),
        std::pair("shape_factor", !problem.shape_factor && problem.test != FatigueTest::speed)}) {
    if (missing) {
      keys.emplace_back(key);
    }
  }
  return keys.empty() ? "the exponent is not above 2, so strengths and lives give no velocity"
                      : "these data give no velocity; add " + join(keys) + " to [fatigue]";
}

std::string threshold_note(const GrowthFit& fit) {
  if (fit.law == GrowthLaw::evans_wiederhorn) {
    return "The threshold is extrapolated from the curve's bend, below the lowest K that was "
           "measured.";
  }
  if (!std::isnan(fit.best.threshold_ratio)) {
    return "The threshold is the highest K at which the crack stood still.";
  }
  return fit.threshold_p_value && !fit.problem.law
             ? "The speeds show no threshold, so none is assumed: every loaded crack grows."
             : "No threshold is assumed: every loaded crack grows.";
}

std::optional<std::string> fatigue_block(const GrowthFit& fit) {
  if (std::isnan(fit.best.constant)) {
    return {};
  }
  return fmt::format("[weibull.fatigue]\nexponent = {:#.7g}\nconstant = \"{:.7g} MPa^2*s\"\n",
                     fit.best.exponent, fit.best.constant / 1e12);
}

} // namespace

std::string material_block(const GrowthFit& fit) {
  if (std::isnan(fit.best.velocity)) {
    throw InputError(fit.problem.place, missing_for_velocity(fit));
  }
  return fmt::format(
      "[material.growth]\nlaw = \"{}\"\nvelocity = \"{:.7g} m/s\"\nexponent = {:#.7g}\n{}",
      name_of(fit.law), fit.best.velocity, fit.best.exponent,
      std::isnan(fit.best.threshold_ratio)
          ? ""
          : fmt::format("threshold_ratio = {:.7g}\n", fit.best.threshold_ratio));
}

std::string draws_csv(const GrowthFit& fit) {
  static_cast<void>(material_block(fit));
  if (fit.unbounded > 0) {
    throw InputError(
        fit.problem.place,
        fmt::format("{} of {} resamples show too little slow growth to give a law, and the rest "
                    "would understate the doubt; test more specimens, or over a wider range",
                    fit.unbounded, fit.resampled.size()));
  }
  const bool has_threshold = fit.law == GrowthLaw::evans_wiederhorn;
  std::string text = fmt::format("material.growth.exponent,material.growth.velocity [m/s]{}\n",
                                 has_threshold ? ",material.growth.threshold_ratio" : "");
  for (const GrowthParameters& draw : fit.resampled) {
    text += fmt::format("{:.8e},{:.8e}{}\n", draw.exponent, draw.velocity,
                        has_threshold ? fmt::format(",{:.8e}", draw.threshold_ratio) : "");
  }
  return text;
}

Presentation present(const GrowthFit& fit) {
  const auto run_outs = static_cast<std::size_t>(
      std::ranges::count(fit.problem.points, true, &FatiguePoint::censored));
  Presentation out{{fmt::format("Growth law from {} {} tests{}: {}", fit.problem.points.size(),
                                name_of(fit.problem.test),
                                run_outs > 0 ? fmt::format(", {} of them run-outs", run_outs) : "",
                                title_of(fit.law))},
                   Json::object({{"test", name_of(fit.problem.test)},
                                 {"law", name_of(fit.law)},
                                 {"samples", fit.problem.points.size()},
                                 {"censored", run_outs}})};
  TextTable table{{"", "Estimate (95 % interval)"}, {}};
  Json intervals = Json::object({});
  for (const GrowthQuantity& quantity : growth_quantities) {
    const double value = fit.best.*quantity.value;
    out.json.add({{quantity.key, value}});
    if (!std::isnan(value)) {
      const Interval interval = fit.interval(quantity.value);
      const double unit = quantity.shown_unit;
      table.rows.push_back(
          {quantity.label, in_words({value / unit, {interval.low / unit, interval.high / unit}},
                                    Quantity::positive_number)});
      intervals.add({{quantity.key, interval_json(interval)}});
    }
  }
  const bool complete = !std::isnan(fit.best.velocity);
  out.document.add(table);
  out.document.add(Paragraph{threshold_note(fit) +
                             " These tests describe a crack that spans many grains; using "
                             "the law for single grains is an assumption."});
  if (complete) {
    out.document.add(Paragraph{"The parameters are strongly correlated: carry their doubt forward "
                               "with --draws, not one at a time."});
  } else {
    out.document.add(
        Paragraph{"There is no [material.growth] to write: " + missing_for_velocity(fit) + "."});
  }
  out.document.add(fatigue_chart(fit));
  const std::optional<std::string> material =
      complete ? std::optional(material_block(fit)) : std::nullopt;
  for (const std::optional<std::string>& block : {material, fatigue_block(fit)}) {
    if (block) {
      out.document.add(Verbatim{*block});
    }
  }
  out.json.add({{"intervals", intervals},
                {"resamples", fit.resampled.size()},
                {"log_scatter", fit.scatter},
                {"threshold_p_value", fit.threshold_p_value},
                {"material_toml", material},
                {"fatigue_toml", fatigue_block(fit)}});
  return out;
}

} // namespace fissura

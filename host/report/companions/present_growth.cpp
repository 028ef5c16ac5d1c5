#include "present_growth.hpp"

#include <cmath>

#include <fmt/core.h>

#include "fatigue_charts.hpp"
#include "fissura/base/format.hpp"
#include "fissura/fit/fatigue_words.hpp"
#include "fissura/report/companion_reports.hpp"
#include "fissura/report/cracks/present_part.hpp"
#include "material_files.hpp"
#include "present_review.hpp"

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
     {"constant B (MPa² s)", "constant_pa2_s", 1e12, &GrowthParameters::constant},
     {"speed in region II (m/s)", "plateau_speed_m_s", 1, &GrowthParameters::plateau_speed},
     {"plateau of strength (MPa)", "plateau_strength_pa", 1e6,
      &GrowthParameters::plateau_strength}});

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

/// What was taken for the inert strength, and what the plateau did to the fit.
std::string strength_note(const GrowthFit& fit) {
  const FatigueCase& problem = fit.problem;
  std::vector<std::string> sentences;
  if (problem.inert_strength) {
    sentences.push_back(fmt::format(
        "The inert strength of {} is taken as the {} for these same specimens (inert_statistic), "
        "which at their scatter is a geometric mean of {}.",
        format_stress(*problem.inert_strength), name_of(problem.inert_statistic),
        fitted_stress_in_words(fit.typical_inert_strength)));
  } else if (!std::isnan(fit.typical_inert_strength)) {
    sentences.emplace_back("The strengths level off, and their plateau is taken as the geometric "
                           "mean of the inert strength.");
  }
  constexpr double worth_telling = 1.02;
  if (fit.straight_exponent > worth_telling * fit.best.exponent) {
    sentences.push_back(fmt::format(
        "One straight line through all rates, as in ASTM C1368, would give an exponent of {:.3g}.",
        fit.straight_exponent));
  }
  return join(sentences, " ");
}

std::string to_two_digits(double number) {
  return fmt::format("{:g}", std::stod(fmt::format("{:.1e}", number)));
}

/// The lives' scatter, and the median life at the stresses that were asked for.
void add_specimen_lives(const GrowthFit& fit, Presentation& out) {
  // Strengths give their scatter by the normal theory, whose interval would be too narrow.
  const bool has_interval = fit.life_modulus && fit.problem.test == FatigueTest::constant_stress;
  if (fit.life_modulus) {
    const double modulus = fit.life_modulus->value;
    const double tenths_apart = std::pow(std::log(0.1) / std::log(0.9), 1 / modulus);
    const std::string gap = fmt::format(
        ", by which the tenth that lasts longest outlives the first tenth about {} times",
        to_two_digits(tenths_apart));
    out.document.add(
        Paragraph{fmt::format("Scatter of the lives at one stress, as a Weibull modulus: {}{}.",
                              has_interval ? in_words(*fit.life_modulus, Quantity::positive_number)
                                           : fmt::format("about {:.2g}", modulus),
                              is_supported(*fit.life_modulus) ? gap : "")});
  }
  TextTable table{{"Stress", "Median life of these specimens (95 % interval)"}, {}};
  std::vector<Json> lives;
  for (std::size_t row = 0; row < fit.lives.size(); ++row) {
    const double stress = fit.problem.life_stresses[row];
    table.rows.push_back({format_stress(stress), in_words(fit.lives[row], Quantity::time)});
    lives.push_back(Json::object({{"stress_pa", stress},
                                  {"median_s", fit.lives[row].value},
                                  {"interval_s", interval_json(fit.lives[row].interval)}}));
  }
  if (!lives.empty()) {
    out.document.add(table);
  }
  out.json.add(
      {{"life_modulus", fit.life_modulus ? fit.life_modulus->value : NAN},
       {"life_modulus_interval", has_interval ? interval_json(fit.life_modulus->interval) : Json()},
       {"lives", lives}});
}

/// The law as a scenario would hold it.
Growth specimen_law(const GrowthFit& fit, const GrowthParameters& own) {
  return {.law = fit.law,
          .velocity = own.velocity,
          .exponent = own.exponent,
          .threshold_ratio = std::isnan(own.threshold_ratio) ? 0 : own.threshold_ratio,
          .specimen_toughness = fit.problem.toughness.value_or(0)};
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
  return growth_toml(specimen_law(fit, fit.best));
}

void refuse_unbounded_draws(const GrowthFit& fit) {
  if (fit.unbounded > 0) {
    throw InputError(
        fit.problem.place,
        fmt::format("{} of {} resamples show too little slow growth to give a law, and the rest "
                    "would understate the doubt; test more specimens, or over a wider range",
                    fit.unbounded, fit.resampled.size()));
  }
}

std::string draws_csv(const GrowthFit& fit) {
  static_cast<void>(material_block(fit));
  refuse_unbounded_draws(fit);
  std::vector<DrawnKeys> rows;
  rows.reserve(fit.resampled.size());
  for (const GrowthParameters& draw : fit.resampled) {
    rows.push_back(drawn_keys(specimen_law(fit, draw)));
  }
  return draws_table(rows);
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
                             " The law is that of a crack that spans many grains, and is not true "
                             "of single ones: `fit material` finds theirs."});
  if (!std::isnan(fit.best.plateau_speed)) {
    out.document.add(Paragraph{"The speeds level off in region II. The law is that of region I, "
                               "below it, and is faster than the tests on the plateau."});
  }
  if (const std::string note = strength_note(fit);
      fit.problem.test != FatigueTest::speed && !note.empty()) {
    out.document.add(Paragraph{note});
  }
  add_specimen_lives(fit, out);
  if (complete) {
    out.document.add(Paragraph{"The parameters are strongly correlated: carry their doubt forward "
                               "with --draws, not one at a time."});
  } else {
    out.document.add(
        Paragraph{"There is no [material.growth] to write: " + missing_for_velocity(fit) + "."});
  }
  out.document.add(fatigue_chart(fit.problem, "fitted", fit.curve));
  out.document.add(fatigue_residual_chart(fit.problem, fit.residuals));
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
                {"straight_line_exponent", fit.straight_exponent},
                {"inert_statistic", name_of(fit.problem.inert_statistic)},
                {"geometric_mean_inert_strength_pa", fit.typical_inert_strength},
                {"residuals", fit.residuals},
                {"material_toml", material},
                {"fatigue_toml", fatigue_block(fit)}});
  add_review(out, fit.review);
  return out;
}

} // namespace fissura

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "fatigue_charts.hpp"
#include "fissura/base/format.hpp"
#include "fissura/fit/fatigue_words.hpp"
#include "fissura/report/companion_reports.hpp"
#include "fissura/report/cracks/present_long_crack.hpp"
#include "fissura/report/cracks/present_part.hpp"
#include "material_files.hpp"
#include "present_growth.hpp"
#include "present_review.hpp"

namespace fissura {
namespace {

struct GrainQuantity {
  const char* label;
  const char* key;
  double Growth::*value;
};

constexpr auto grain_quantities = std::to_array<GrainQuantity>(
    {{"exponent", "exponent", &Growth::exponent},
     {"velocity (m/s)", "velocity_m_s", &Growth::velocity},
     {"threshold_ratio", "threshold_ratio", &Growth::threshold_ratio}});

void add_grain_law(const MaterialFit& fit, Presentation& out) {
  TextTable table{
      {"The grains", "Estimate (95 % interval)"},
      {{"toughness", fmt::format("{:.4g} times the case's; median {}", fit.toughness_scale,
                                 format_k(fit.material.toughness_law().median()))}}};
  Json intervals = Json::object({});
  for (const GrainQuantity& quantity : grain_quantities) {
    const Estimate estimate{fit.material.growth.*quantity.value, fit.interval(quantity.value)};
    out.json.add({{quantity.key, estimate.value > 0 ? estimate.value : NAN}});
    if (estimate.value > 0) {
      table.rows.push_back({quantity.label, in_words(estimate, Quantity::positive_number)});
      intervals.add({{quantity.key, interval_json(estimate.interval)}});
    }
  }
  out.document.add(table);
  out.json.add({{"toughness_scale", fit.toughness_scale}, {"intervals", intervals}});
}

Json reproduction_json(const Reproduction& own) {
  return Json::object({{"load", own.load}, {"tested", own.tested}, {"simulated", own.simulated}});
}

TextTable reproduction_table(const MaterialFit& fit) {
  const FatigueTest test = fit.problem.tests.test;
  const auto ratio = [&](const Reproduction& own) {
    const bool is_strength = own.load == 0 || test == FatigueTest::stress_rate;
    return fmt::format("{:.{}f}", own.simulated / own.tested, is_strength ? 3 : 2);
  };
  const auto inert = fit.flaw ? fitted_stress_in_words : format_k;
  TextTable table{
      {"Median at",
       std::isnan(fit.specimens.best.plateau_speed) ? "The tests' curve" : "Region I of the tests",
       "Simulated", "Ratio"},
      {{fit.flaw ? "inert" : "toughness", inert(fit.inert.tested), inert(fit.inert.simulated),
        ratio(fit.inert)}}};
  for (const Reproduction& own : fit.reproduced) {
    table.rows.push_back({load_in_words(test, own.load), result_in_words(test, own.tested),
                          result_in_words(test, own.simulated), ratio(own)});
  }
  return table;
}

std::string specimen_note(const MaterialFit& fit) {
  const FatigueCase& tests = fit.problem.tests;
  std::vector<std::string> sentences;
  if (fit.flaw) {
    sentences.push_back(fmt::format(
        "The inert strength of {} is taken as the {} (inert_statistic). The specimen is the median "
        "one, of {}, with a flaw of {}.",
        format_stress(tests.inert_strength.value_or(NAN)), name_of(tests.inert_statistic),
        fitted_stress_in_words(fit.flaw_stress), format_length(fit.flaw->start)));
  }
  if (tests.test == FatigueTest::speed) {
    sentences.push_back(fmt::format("Speeds are taken as measured over {} (gauge_length).",
                                    format_length(fit.long_crack.gauge_length)));
  }
  sentences.emplace_back(fit.problem.other_shapes.empty()
                             ? "The intervals take the shape of the toughness as exact."
                             : "The intervals include the doubt in the shape of the toughness.");
  return join(sentences, " ");
}

/// A crack for a scenario, whose factor is the stress in MPa.
std::optional<std::string> specimen_block(const MaterialFit& fit) {
  constexpr double micrometre = 1e-6;
  if (!fit.flaw) {
    return {};
  }
  Curve table = std::get<Curve>(fit.flaw->path);
  for (std::size_t row = 0; row < table.x.size(); ++row) {
    table.x[row] /= micrometre;
    table.y[row] /= fit.flaw_stress;
  }
  return fmt::format("[[crack]] # Under 1 MPa.\nname = \"specimen\"\n"
                     "table = {{ length = [{:.7g}], length_unit = \"um\", k = [{:.7g}], "
                     "k_unit = \"MPa*m^0.5\" }}\n",
                     fmt::join(table.x, ", "), fmt::join(table.y, ", "));
}

} // namespace

std::string material_block(const MaterialFit& fit) {
  return material_toml(fit.material, fit.problem.other_keys);
}

// The toughness goes with every row, even where it does not vary, since the law holds for no other.
std::string draws_csv(const MaterialFit& fit) {
  refuse_unbounded_draws(fit.specimens);
  const DrawnKeys grains = fitted_grain_keys(fit.material);
  std::vector<DrawnKeys> rows;
  for (const MaterialDraw& draw : fit.draws) {
    DrawnKeys& row = rows.emplace_back(drawn_keys(draw.growth));
    std::ranges::copy(drawn_keys(fit.drawn_toughnesses.at(draw.shape)), std::back_inserter(row));
    std::ranges::copy(grains, std::back_inserter(row));
  }
  return draws_table(rows);
}

Presentation present(const MaterialFit& fit) {
  const FatigueCase& tests = fit.problem.tests;
  Presentation out{{fmt::format("A material that reproduces {} {} tests: {}", tests.points.size(),
                                name_of(tests.test), title_of(fit.material.growth.law))},
                   Json::object({{"test", name_of(tests.test)},
                                 {"law", name_of(fit.material.growth.law)},
                                 {"samples", tests.points.size()}})};
  add_grain_law(fit, out);
  out.document.add(reproduction_table(fit));
  out.document.add(Paragraph{specimen_note(fit)});
  Chart chart = fatigue_chart(tests, "simulated", fit.curve);
  chart.caption = "The line is the median of specimens that are simulated grain by grain.";
  out.document.add(chart);
  out.document.add(fatigue_residual_chart(tests, fit.residuals));
  out.document.append(describe_long_crack(fit.long_crack));
  out.document.add(long_crack_chart(fit.long_crack));
  out.document.add(Verbatim{material_block(fit)});
  out.json.add({{"inert", reproduction_json(fit.inert)},
                {"reproduced", Json::list(fit.reproduced, reproduction_json)},
                {"residuals", fit.residuals},
                {"long_crack", long_crack_json(fit.long_crack)},
                {"resamples", fit.draws.size()},
                {"material_toml", material_block(fit)},
                {"specimen_toml", specimen_block(fit)}});
  add_review(out, fit.review);
  return out;
}

} // namespace fissura

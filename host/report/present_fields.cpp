#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/report/companion_reports.hpp"

namespace fissura {
namespace {

std::string format_volume(double volume) { return fmt::format("{:.6g} mm³", volume * 1e9); }

void add_notes(Document& document, const std::string& kind, const std::vector<std::string>& notes) {
  for (const std::string& note : notes) {
    document.add(Paragraph{fmt::format("{}: {}.", kind, note)});
  }
}

void add_riskiest(Document& document, const WeakestLink& result) {
  TextTable table{{"Element", "Share of risk", "Failure probability", "Peak stress", "At"}, {}};
  Series shares{"", Style::dots, 0};
  for (const ElementRisk& element : result.riskiest) {
    const Vector3& at = element.position;
    table.rows.push_back(
        {std::to_string(element.element), fmt::format("{:.3g} %", 100 * element.risk / result.risk),
         format_probability(-std::expm1(-element.risk)), format_stress(element.peak_stress),
         std::isnan(at[0] + at[1])
             ? "-"
             : fmt::format("({:.5g}, {:.5g}, {:.5g}) mm", at[0] * 1e3, at[1] * 1e3, at[2] * 1e3)});
    shares.x.push_back(static_cast<double>(table.rows.size()));
    shares.y.push_back((shares.y.empty() ? 0 : shares.y.back()) + 100 * element.risk / result.risk);
  }
  if (!table.rows.empty()) {
    document.add(Heading{"The riskiest elements"});
    document.add(table);
    document.add(Chart{"Where the risk lies",
                       "If a few elements carry most of it, the result depends on the mesh.",
                       {"Number of riskiest elements"},
                       {"Their share of the risk (%)", Scale::linear, 0},
                       {shares}});
  }
}

std::string rules_of(const BereminLaw& law) {
  constexpr std::array histories{"the largest principal stress that it has seen so far",
                                 "the largest principal stress that it has seen since it yielded",
                                 "its current largest principal stress"};
  return fmt::format("A point counts where its plastic strain is at least {:g} and its stress at "
                     "least {}, with {}.",
                     law.plastic_threshold, format_stress(law.min_stress),
                     histories.at(static_cast<std::size_t>(law.history)));
}

} // namespace

Presentation present(const WeakestLink& result) {
  const std::string_view criterion =
      criterion_names[static_cast<std::size_t>(result.law.criterion)];
  const auto stress = [](double value) {
    return std::isinf(value) ? "none: nothing is in tension" : format_stress(value);
  };
  Document document{
      fmt::format("Weakest link in {}, by the {} criterion", result.field.source, criterion)};
  document.add(
      TextTable{{},
                {{"Failure probability", format_probability(result.failure_probability)},
                 {"Weibull law", fmt::format("modulus {:g}, scale {} in {}", result.law.modulus,
                                             format_stress(result.law.scale),
                                             format_volume(result.law.reference_volume))},
                 {"Volume", format_volume(result.volume)},
                 {"Effective volume", format_volume(result.effective_volume)},
                 {"Peak stress", format_stress(result.peak_stress)},
                 {"Weibull stress", format_stress(result.weibull_stress)},
                 {"Mean strength", stress(result.mean_strength)},
                 {"H_1, H_2, H_m", fmt::format("{:.4g}, {:.4g}, {:.4g}", result.heterogeneity_1,
                                               result.heterogeneity_2, result.heterogeneity_m)},
                 {fmt::format("Load factor for P = {:g}", result.target_probability),
                  fmt::format("{:.5g}", result.load_factor)}}});
  add_riskiest(document, result);
  const Json riskiest = Json::list(result.riskiest, [&](const ElementRisk& element) {
    return Json::object(
        {{"element", element.element},
         {"share", element.risk / result.risk},
         {"failure_probability", -std::expm1(-element.risk)},
         {"peak_stress_pa", element.peak_stress},
         {"position_m", std::vector(element.position.begin(), element.position.end())}});
  });
  Json json = Json::object({{"failure_probability", result.failure_probability},
                            {"risk", result.risk},
                            {"criterion", criterion},
                            {"scale_pa", result.law.scale},
                            {"volume_m3", result.volume},
                            {"effective_volume_m3", result.effective_volume},
                            {"peak_stress_pa", result.peak_stress},
                            {"weibull_stress_pa", result.weibull_stress},
                            {"mean_strength_pa", result.mean_strength},
                            {"heterogeneity", Json::object({{"1", result.heterogeneity_1},
                                                            {"2", result.heterogeneity_2},
                                                            {"m", result.heterogeneity_m}})},
                            {"target_probability", result.target_probability},
                            {"load_factor", result.load_factor},
                            {"step", result.step},
                            {"riskiest", riskiest},
                            {"notes", result.field.notes},
                            {"warnings", result.warnings}});
  if (result.ring) {
    const bool certain = result.ring->exponent_product >= 2;
    document.add(
        Paragraph{fmt::format("Singularity: p m = {:.4g}, so a crack is {}certain to start at its "
                              "tip. One starts in the ring with probability {}.",
                              result.ring->exponent_product, certain ? "" : "not ",
                              format_probability(result.ring->probability))});
    json.add({{"singularity", Json::object({{"exponent_product", result.ring->exponent_product},
                                            {"certain", certain},
                                            {"ring_probability", result.ring->probability}})}});
  }
  add_notes(document, "Note", result.field.notes);
  return {document, json};
}

Presentation present(const Cleavage& result) {
  Document document{result.steps.empty() ? "" : "Beremin cleavage in " + result.field.source};
  TextTable table{
      {"Step", "Weibull stress", "Failure probability", "Peak stress", "Volume counted"}, {}};
  Series stresses{"", Style::dots, 0};
  Series probabilities = stresses;
  for (const CleavageStep& step : result.steps) {
    table.rows.push_back({fmt::format("{:g}", step.step), format_stress(step.weibull_stress),
                          format_probability(step.failure_probability),
                          format_stress(step.peak_stress), format_volume(step.plastic_volume)});
    stresses.x.push_back(step.step);
    stresses.y.push_back(step.weibull_stress / 1e6);
    probabilities.y.push_back(step.failure_probability);
  }
  probabilities.x = stresses.x;
  if (!result.steps.empty()) {
    document.blocks = {
        table, Paragraph{rules_of(result.law)},
        Chart{
            "Weibull stress", "", {"Step"}, {"Weibull stress (MPa)", Scale::linear, 0}, {stresses}},
        Chart{"Cleavage probability",
              "",
              {"Step"},
              {"Failure probability", Scale::linear, 0},
              {probabilities}}};
  }
  const Json steps = Json::list(result.steps, [](const CleavageStep& step) {
    return Json::object({{"step", step.step},
                         {"weibull_stress_pa", step.weibull_stress},
                         {"failure_probability", step.failure_probability},
                         {"peak_stress_pa", step.peak_stress},
                         {"plastic_volume_m3", step.plastic_volume}});
  });
  Json json = Json::object({{"steps", steps},
                            {"rules", rules_of(result.law)},
                            {"notes", result.field.notes},
                            {"warnings", result.field.warnings}});
  if (const std::optional<MeshAdvice>& advice = result.advice) {
    document.add(Heading{"Mesh advice"});
    document.add(TextTable{{},
                           {{"Crack-tip opening", format_length(advice->opening)},
                            {"Notch radius", format_length(advice->notch_radius)},
                            {"Refined zone", format_length(advice->refined_zone)},
                            {"Element size", format_length(advice->smallest_element) + " to " +
                                                 format_length(advice->largest_element)}}});
    json.add({{"mesh", Json::object({{"opening_m", advice->opening},
                                     {"notch_radius_m", advice->notch_radius},
                                     {"refined_zone_m", advice->refined_zone},
                                     {"element_size_m", std::vector{advice->smallest_element,
                                                                    advice->largest_element}}})}});
  }
  add_notes(document, "Note", result.field.notes);
  return {document, json};
}

} // namespace fissura

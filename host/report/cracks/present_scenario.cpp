#include <algorithm>
#include <numbers>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/scenario_reader.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/model/load_history.hpp"
#include "fissura/report/crack_reports.hpp"

namespace fissura {
namespace {

std::string words(const BetaToughness& law) {
  return fmt::format("Beta({:g}, {:g}) from {} to {}", law.alpha, law.beta, format_k(law.min),
                     format_k(law.max));
}
std::string words(const WeibullToughness& law) {
  return fmt::format("Weibull, modulus {:g}, scale {}, from {}", law.modulus, format_k(law.scale),
                     format_k(law.min));
}
std::string words(const LognormalToughness& law) {
  return fmt::format("lognormal, median {}, sigma {:g}", format_k(law.median), law.sigma);
}
std::string words(const UniformToughness& law) {
  return "uniform from " + format_k(law.min) + " to " + format_k(law.max);
}
std::string words(const NormalToughness& law) {
  return "normal, mean " + format_k(law.mean) + ", deviation " + format_k(law.deviation) +
         ", cut at 0";
}
std::string words(const ConstantToughness& law) { return "constant, " + format_k(law.value); }
std::string words(const SampledToughness& law) {
  return fmt::format("{} samples from {} to {}", law.values.size(), format_k(law.values.front()),
                     format_k(law.values.back()));
}
std::string words(const TabulatedToughness& law) {
  return fmt::format("a CDF of {} points from {} to {}", law.values.size(),
                     format_k(law.values.front()), format_k(law.values.back()));
}

std::string words(const Growth& growth) {
  if (growth.is_tabulated()) {
    return fmt::format("{} from {:.3g} to {:.3g} m/s, threshold ratio {:g}", title_of(growth.law),
                       growth.speeds.front(), growth.speeds.back(), growth.threshold_ratio);
  }
  return fmt::format("{}, velocity {:g} m/s, exponent {:g}, {}", title_of(growth.law),
                     growth.velocity, growth.exponent,
                     growth.threshold_ratio > 0
                         ? fmt::format("threshold ratio {:g}", growth.threshold_ratio)
                         : "no threshold");
}

std::string step_notes(const LoadHistory& history, std::size_t step) {
  std::vector<std::string> notes;
  if (const double pace = history.steps()[step].pace; pace != 1) {
    notes.push_back(fmt::format("growth {:.4g} times as fast, for its temperature", pace));
  }
  if (const LoadHistory::Block& block = history.block_of(step);
      block.is_cycle() && block.first == step) {
    notes.push_back(fmt::format("steps {} to {} come {} times", step + 1, step + block.size,
                                format_count(block.repeats)));
  }
  return join(notes, "; ");
}

TextTable service_table(const LoadHistory& history) {
  constexpr std::size_t most = 12;
  const std::vector<double>& starts = history.starts();
  TextTable table{{"Step", "From", "Lasts", "Factor on K", ""}, {}};
  for (std::size_t index = 0; index < starts.size(); ++index) {
    const ServiceStep& step = history.steps()[index];
    if (index < most || index + 2 >= starts.size()) {
      table.rows.push_back({std::to_string(index + 1), format_time(starts[index]),
                            index + 1 == starts.size() ? "for ever" : format_time(step.duration),
                            fmt::format("{:g}{}", step.factor, step.proof ? " (proof test)" : ""),
                            step_notes(history, index)});
    } else if (index == most) {
      table.rows.push_back({"..."});
    }
  }
  return table;
}

} // namespace

Document describe(const Scenario& scenario) {
  check_material_and_cracks(scenario);
  const Material& material = scenario.material;
  const ToughnessLaw law = material.toughness_law();
  std::vector<std::string> times(scenario.times.size());
  std::ranges::transform(scenario.times, times.begin(), format_time);
  TextTable facts{
      {},
      {{"Grains",
        format_length(material.grain_size) +
            (material.grain_lengths == GrainLengths::poisson ? " on average, Poisson" : " each")},
       {"Toughness", std::visit([](const auto& own) { return words(own); }, material.toughness)},
       {"5, 50, 95 %", join({format_k(law.quantile({0.05, 0.95})), format_k(law.median()),
                             format_k(law.quantile({0.95, 0.05}))})},
       {"Growth", words(material.growth)},
       {"Times", join(times)},
       {"Run", fmt::format("{} realisations, seed {}", format_count(scenario.realisations),
                           scenario.seed)}}};
  if (material.max_deflection > 0) {
    facts.rows.insert(
        facts.rows.begin() + 2,
        Row{"Deflection", fmt::format("up to {:g}°, included below",
                                      material.max_deflection * 180 / std::numbers::pi)});
  }
  TextTable table{
      {"Crack", "From", "To", "Grains", "Least K", "Most K", "Scale", "Exists", "Source"}, {}};
  for (const Crack& crack : scenario.cracks) {
    const Grains grains = cut_grains(crack, material.grain_size);
    const auto [least, most] = std::ranges::minmax(grains.k);
    table.rows.push_back({crack.name, format_length(crack.start), format_length(crack.end),
                          format_count(grains.count()), format_k(least), format_k(most),
                          fmt::format("{:g}", crack.scale),
                          fmt::format("{:g}", crack.initiation_probability), crack.origin});
  }
  Document document{scenario.title, {facts, table}};
  if (const LoadHistory history(scenario);
      !history.is_constant() || history.highest_factor() != 1) {
    document.add(service_table(history));
  }
  return document;
}

Presentation present(const Scenario& scenario) {
  const Material& material = scenario.material;
  const Json cracks = Json::list(scenario.cracks, [&](const Crack& crack) {
    const Grains grains = cut_grains(crack, material.grain_size);
    return Json::object({{"name", crack.name},
                         {"grains", grains.count()},
                         {"source", crack.origin},
                         {"edges_m", grains.edges},
                         {"k_pa_sqrt_m", grains.k}});
  });
  return {describe(scenario),
          Json::object({{"title", scenario.title},
                        {"grain_size_m", material.grain_size},
                        {"median_toughness_pa_sqrt_m", material.toughness_law().median()},
                        {"times_s", scenario.times},
                        {"realisations", scenario.realisations},
                        {"seed", scenario.seed},
                        {"sampler", name_of(choose_sampler(scenario, Sampler::automatic))},
                        {"service_steps", scenario.service.size()},
                        {"warnings", scenario_warnings(scenario)},
                        {"cracks", cracks}})};
}

} // namespace fissura

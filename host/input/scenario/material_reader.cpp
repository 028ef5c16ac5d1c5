#include <algorithm>
#include <cmath>

#include "distribution_reader.hpp"
#include "fissura/input/choose.hpp"
#include "fissura/input/columns.hpp"
#include "fissura/input/scenario_reader.hpp"
#include "fissura/model/ranges.hpp"
#include "speed_table.hpp"

namespace fissura {
namespace {

ColumnRequest toughness_column(const Bounds& range) {
  return {"toughness",
          measures::intensity,
          {"toughness", "fracturetoughness", "kc", "kic", "k1c", "k", "value", "tenacite"},
          range};
}

std::pair<double, double> read_range(const Setting& section, std::optional<double> usual_min) {
  const double min = section.quantity("min", measures::intensity, bounds::not_negative, usual_min);
  const double max = section.quantity("max", measures::intensity, bounds::positive);
  if (max <= min) {
    section.find("max")->fail(
        "this is not above min; raise it, or use distribution = \"constant\"");
  }
  return {min, max};
}

double toughness_key(const Setting& section, std::string_view key) {
  return section.quantity(key, measures::intensity, bounds::positive);
}

void read_law(const Settings& /*settings*/, const Setting& section, BetaToughness& law) {
  section.allow({"distribution", "alpha", "beta", "min", "max"});
  const auto [min, max] = read_range(section, 0);
  law = {section.number("alpha", beta_shapes), section.number("beta", beta_shapes), min, max};
}

void read_law(const Settings& /*settings*/, const Setting& section, WeibullToughness& law) {
  section.allow({"distribution", "modulus", "scale", "min"});
  law = {section.number("modulus", toughness_moduli), toughness_key(section, "scale"),
         section.quantity("min", measures::intensity, bounds::not_negative, 0)};
}

void read_law(const Settings& /*settings*/, const Setting& section, LognormalToughness& law) {
  section.allow({"distribution", "median", "sigma"});
  law = {toughness_key(section, "median"), section.number("sigma", lognormal_sigmas)};
}

void read_law(const Settings& /*settings*/, const Setting& section, UniformToughness& law) {
  section.allow({"distribution", "min", "max"});
  const auto [min, max] = read_range(section, std::nullopt);
  law = {min, max};
}

void read_law(const Settings& /*settings*/, const Setting& section, NormalToughness& law) {
  section.allow({"distribution", "mean", "deviation"});
  law = {toughness_key(section, "mean"), toughness_key(section, "deviation")};
}

void read_law(const Settings& /*settings*/, const Setting& section, ConstantToughness& law) {
  section.allow({"distribution", "value"});
  law = {toughness_key(section, "value")};
}

void read_law(const Settings& settings, const Setting& section, SampledToughness& law) {
  law = {read_samples(settings, section, toughness_column(bounds::positive))};
}

void read_law(const Settings& settings, const Setting& section, TabulatedToughness& law) {
  Curve cdf = read_cdf(settings, section, toughness_column(bounds::not_negative));
  law = {std::move(cdf.x), std::move(cdf.y)};
}

} // namespace

Toughness read_toughness(const Settings& settings, const Setting& written) {
  const Setting section = with_keys_of_file(written);
  if (!section.has("distribution")) {
    section.allow({"distribution", "alpha", "beta", "min", "max", "modulus", "scale", "median",
                   "sigma", "mean", "deviation", "value", "file"});
  }
  Toughness toughness = choose_distribution(section, blank_toughnesses());
  std::visit([&](auto& law) { read_law(settings, section, law); }, toughness);
  return toughness;
}

Growth read_growth(const Settings& settings, const Setting& section) {
  const auto law = choose<GrowthLaw>(section, "law", GrowthLaw::evans_wiederhorn);
  switch (law) {
  case GrowthLaw::evans_wiederhorn:
  case GrowthLaw::power:
    section.allow({"law", "velocity", "exponent", "threshold_ratio", "activation_energy",
                   "temperature", "specimen_toughness"});
    return {.law = law,
            .velocity = section.quantity("velocity", measures::speed, bounds::positive),
            .exponent = section.number("exponent", growth_exponents),
            .threshold_ratio = law == GrowthLaw::power
                                   ? section.number("threshold_ratio", threshold_ratios, 0)
                                   : section.number("threshold_ratio", bounds::fraction),
            .specimen_toughness =
                section.quantity("specimen_toughness", measures::intensity, bounds::positive, 0)};
  case GrowthLaw::table:
    return read_speed_table(settings, with_keys_of_file(section));
  }
  unknown_kind();
}

Material read_grains(const Setting& section) {
  section.allow({"grain_size", "grain_lengths", "max_deflection", "correlation_length",
                 "young_modulus", "poisson_ratio", "toughness", "growth"});
  Material material;
  material.grain_size = section.quantity("grain_size", measures::length, bounds::positive);
  material.grain_lengths = choose<GrainLengths>(section, "grain_lengths", GrainLengths::constant);
  material.max_deflection = section.quantity("max_deflection", measures::angle, deflections, 0);
  material.correlation_length =
      section.quantity("correlation_length", measures::length, bounds::not_negative, 0);
  if (material.correlation_length > limits::correlated_grains * material.grain_size) {
    section.find("correlation_length")
        ->fail("this is past the limit of 1e6 grain sizes; check its unit, or lower it");
  }
  return material;
}

Material read_microstructure(const Settings& settings, const Setting& section) {
  Material material = read_grains(section);
  material.growth = read_growth(settings, section.section("growth"));
  return material;
}

} // namespace fissura

#include "material_files.hpp"

#include <numbers>

#include <fmt/format.h>

#include "fissura/base/format.hpp"

namespace fissura {
namespace {

constexpr const char* written_k_unit = "MPa*m^0.5";
constexpr double written_k_size = 1e6;

/// A key of `[material.toughness]`.
struct ToughnessKey {
  enum class Kind : std::uint8_t { number, toughness, numbers, toughnesses };

  std::string name;
  Kind kind;
  std::vector<double> values; ///< In SI.
};
using ToughnessKeys = std::vector<ToughnessKey>;

ToughnessKey plain_key(const char* name, double value) {
  return {name, ToughnessKey::Kind::number, {value}};
}
ToughnessKey k_key(const char* name, double value) {
  return {name, ToughnessKey::Kind::toughness, {value}};
}

ToughnessKeys keys_of_law(const BetaToughness& law) {
  return {plain_key("alpha", law.alpha), plain_key("beta", law.beta), k_key("min", law.min),
          k_key("max", law.max)};
}
ToughnessKeys keys_of_law(const WeibullToughness& law) {
  return {plain_key("modulus", law.modulus), k_key("scale", law.scale), k_key("min", law.min)};
}
ToughnessKeys keys_of_law(const LognormalToughness& law) {
  return {k_key("median", law.median), plain_key("sigma", law.sigma)};
}
ToughnessKeys keys_of_law(const UniformToughness& law) {
  return {k_key("min", law.min), k_key("max", law.max)};
}
ToughnessKeys keys_of_law(const NormalToughness& law) {
  return {k_key("mean", law.mean), k_key("deviation", law.deviation)};
}
ToughnessKeys keys_of_law(const ConstantToughness& law) { return {k_key("value", law.value)}; }
ToughnessKeys keys_of_law(const SampledToughness& law) {
  return {{"toughness", ToughnessKey::Kind::toughnesses, law.values}};
}
ToughnessKeys keys_of_law(const TabulatedToughness& law) {
  return {{"toughness", ToughnessKey::Kind::toughnesses, law.values},
          {"probability", ToughnessKey::Kind::numbers, law.probabilities}};
}

ToughnessKeys toughness_keys(const Toughness& toughness) {
  return std::visit([](const auto& law) { return keys_of_law(law); }, toughness);
}

std::string toml_line(ToughnessKey key) {
  switch (key.kind) {
  case ToughnessKey::Kind::number:
    return fmt::format("{} = {:#.7g}\n", key.name, key.values[0]);
  case ToughnessKey::Kind::toughness:
    return fmt::format("{} = \"{:.7g} {}\"\n", key.name, key.values[0] / written_k_size,
                       written_k_unit);
  case ToughnessKey::Kind::numbers:
    return fmt::format("{} = [{}]\n", key.name, fmt::join(key.values, ", "));
  case ToughnessKey::Kind::toughnesses:
    for (double& value : key.values) {
      value /= written_k_size;
    }
    return fmt::format("{0} = [{1:.9g}]\n{0}_unit = \"{2}\"\n", key.name,
                       fmt::join(key.values, ", "), written_k_unit);
  }
  return {};
}

std::string drawn_number(double value) { return fmt::format("{:.8e}", value); }

} // namespace

std::string growth_toml(const Growth& growth) {
  std::string text = fmt::format("[material.growth]\nlaw = \"{}\"\n", name_of(growth.law));
  if (growth.is_tabulated()) {
    return text + fmt::format("ratio = [{}]\nspeed = [{}]\nspeed_unit = \"m/s\"\n"
                              "threshold_ratio = {}\n",
                              fmt::join(growth.ratios, ", "), fmt::join(growth.speeds, ", "),
                              growth.threshold_ratio);
  }
  text += fmt::format("velocity = \"{:.7g} m/s\"\nexponent = {:#.7g}\n", growth.velocity,
                      growth.exponent);
  if (growth.threshold_ratio > 0) {
    text += fmt::format("threshold_ratio = {:.7g}\n", growth.threshold_ratio);
  }
  if (growth.specimen_toughness > 0) {
    text += toml_line(k_key("specimen_toughness", growth.specimen_toughness));
  }
  return text;
}

std::string material_toml(const Material& material, const std::string& other_keys) {
  constexpr double micrometre = 1e-6;
  std::string text =
      fmt::format("[material]\ngrain_size = \"{:.10g} um\"\n", material.grain_size / micrometre);
  if (material.grain_lengths != GrainLengths::constant) {
    text += fmt::format("grain_lengths = \"{}\"\n", name_of(material.grain_lengths));
  }
  if (material.max_deflection > 0) {
    text += fmt::format("max_deflection = \"{:.10g} deg\"\n",
                        material.max_deflection * 180 / std::numbers::pi);
  }
  if (material.is_correlated()) {
    text += fmt::format("correlation_length = \"{:.10g} um\"\n",
                        material.correlation_length / micrometre);
  }
  text += other_keys + fmt::format("\n[material.toughness]\ndistribution = \"{}\"\n",
                                   name_of(material.toughness));
  for (const ToughnessKey& key : toughness_keys(material.toughness)) {
    text += toml_line(key);
  }
  return text + "\n" + growth_toml(material.growth);
}

DrawnKeys drawn_keys(const Growth& growth) {
  DrawnKeys keys{{"material.growth.exponent", drawn_number(growth.exponent)},
                 {"material.growth.velocity [m/s]", drawn_number(growth.velocity)}};
  if (growth.has_heavy_tail()) {
    keys.push_back({"material.growth.threshold_ratio", drawn_number(growth.threshold_ratio)});
  }
  if (growth.specimen_toughness > 0) {
    keys.push_back({fmt::format("material.growth.specimen_toughness [{}]", written_k_unit),
                    drawn_number(growth.specimen_toughness / written_k_size)});
  }
  keys.push_back({"material.growth.law", std::string(name_of(growth.law))});
  return keys;
}

DrawnKeys drawn_keys(const Toughness& toughness) {
  DrawnKeys keys;
  for (const ToughnessKey& key : toughness_keys(toughness)) {
    const std::string name = "material.toughness." + key.name;
    if (key.kind == ToughnessKey::Kind::number) {
      keys.push_back({name, drawn_number(key.values[0])});
    } else if (key.kind == ToughnessKey::Kind::toughness) {
      keys.push_back({fmt::format("{} [{}]", name, written_k_unit),
                      drawn_number(key.values[0] / written_k_size)});
    }
  }
  keys.push_back({"material.toughness.distribution", std::string(name_of(toughness))});
  return keys;
}

DrawnKeys fitted_grain_keys(const Material& material) {
  DrawnKeys keys{{"fitted.grain_size [m]", drawn_number(material.grain_size)}};
  if (const ToughnessLaw law(material.toughness); law.is_listed()) {
    keys.push_back({"fitted.median_toughness [Pa*m^0.5]", drawn_number(law.median())});
  }
  return keys;
}

std::string draws_table(const std::vector<DrawnKeys>& rows) {
  const auto line_of = [](const DrawnKeys& row, std::string DrawnKey::*part) {
    std::vector<std::string> cells;
    cells.reserve(row.size());
    for (const DrawnKey& key : row) {
      cells.push_back(key.*part);
    }
    return join(cells, ",") + "\n";
  };
  std::string text = rows.empty() ? "" : line_of(rows[0], &DrawnKey::heading);
  for (const DrawnKeys& row : rows) {
    text += line_of(row, &DrawnKey::value);
  }
  return text;
}

} // namespace fissura

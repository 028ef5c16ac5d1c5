#include <algorithm>

#include <fmt/core.h>

#include "fatigue_case.hpp"
#include "fissura/analysis/uncertainty.hpp"

#include "fissura/base/require.hpp"
#include "fissura/fit/material_fit.hpp"
#include "fissura/input/scenario_reader.hpp"
#include "fissura/model/gauge.hpp"

namespace fissura {
namespace {

/// Each shape costs a simulation of the tests.
constexpr int drawn_shapes = 40;

std::string elastic_keys(const Setting& material) {
  std::string lines;
  if (material.has("young_modulus")) {
    lines +=
        fmt::format("young_modulus = \"{:.10g} GPa\"\n",
                    material.quantity("young_modulus", measures::stress, bounds::positive) / 1e9);
  }
  if (material.has("poisson_ratio")) {
    lines += fmt::format("poisson_ratio = {:.10g}\n",
                         material.number("poisson_ratio", bounds::poisson_ratio));
  }
  return lines;
}

/// Evenly over the range of the one input that `[uncertainty]` has.
std::vector<Toughness> read_other_shapes(const Settings& settings, const Setting& section) {
  const UncertaintyCase doubt = read_uncertainty_case(settings);
  const UncertainInput& input = doubt.inputs[0];
  const auto is_of_toughness = [](const std::string& key) {
    return key.starts_with("material.toughness.");
  };
  if (doubt.inputs.size() > 1 || doubt.time || !std::ranges::all_of(input.keys, is_of_toughness)) {
    section.fail("here only the shape of the toughness can be uncertain; give one key of "
                 "material.toughness, or draws = \"FILE\" from `fissura fit toughness`");
  }
  std::vector<Toughness> shapes;
  for (int shape = 0; shape < drawn_shapes; ++shape) {
    const std::vector<double> values = input.draw((shape + 0.5) / drawn_shapes);
    Settings drawn = settings;
    for (std::size_t key = 0; key < values.size(); ++key) {
      drawn.set_at(fmt::format("{}={:.12g} {}", input.keys[key], values[key], input.units[key]),
                   section.where);
    }
    shapes.push_back(read_toughness(drawn, drawn.root.section("material").section("toughness")));
  }
  return shapes;
}

} // namespace

MaterialCase read_material_case(const Settings& settings) {
  settings.root.allow({"title", "material", "fatigue", "uncertainty"});
  const Setting& material = settings.root.section("material");
  MaterialCase problem{read_grains(material), read_fatigue_tests(settings, {"gauge_length"})};
  problem.material.toughness = read_toughness(settings, material.section("toughness"));
  problem.other_keys = elastic_keys(material);
  if (const Setting* growth = material.find("growth")) {
    settings.log->warn(growth->where.file + ": [material.growth] is not used, since the fit finds "
                                            "it; copy any temperature keys to the result");
  }
  if (const Setting* gauge = settings.root.section("fatigue").find("gauge_length")) {
    problem.gauge_length = gauge->quantity(measures::length, bounds::positive);
    if (!gauge_grains.hold(*problem.gauge_length / problem.material.grain_size)) {
      gauge->fail(fmt::format("write a length of {}", gauge_grains.words));
    }
  }
  if (const Setting* doubt = settings.root.find("uncertainty")) {
    problem.other_shapes = read_other_shapes(settings, *doubt);
  }
  return problem;
}

} // namespace fissura

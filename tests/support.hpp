#pragma once

#include <string>
#include <vector>

#include "fissura/input/scenario_reader.hpp"
#include "fissura/plan/plan.hpp"
#include "fissura/plan/tally.hpp"

namespace fissura {

inline Scenario example_scenario(const std::string& name,
                                 const std::vector<std::string>& changes = {}) {
  return read_scenario(read_settings(FISSURA_SOURCE "/scenarios/" + name + ".toml", changes));
}

/// The paper's alumina, with grains under a constant K in MPa m^0.5.
inline Scenario flat_scenario(double k, int grains) {
  Scenario scenario = example_scenario("joint");
  scenario.cracks = {{"flat", "", Curve{{0, 1e3}, {k * 1e6, k * 1e6}}, 0, grains * 2e-6}};
  return scenario;
}

inline Cells sampled_cells(Backend& backend, const Plan& plan, Range range) {
  Cells cells = zero_cells(plan.cracks());
  backend.sample(0xFEDCBA9876543210, range);
  backend.drain(cells);
  return cells;
}

} // namespace fissura

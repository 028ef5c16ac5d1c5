#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "fissura/input/scenario_reader.hpp"
#include "fissura/plan/plan.hpp"
#include "fissura/plan/tally.hpp"

namespace fissura {

/// The TOML file of an example, in whichever folder it is.
inline Settings example_settings(const std::string& name,
                                 const std::vector<std::string>& changes = {}) {
  for (const auto& file :
       std::filesystem::recursive_directory_iterator(FISSURA_SOURCE "/scenarios")) {
    if (file.path().filename() == name + ".toml") {
      return read_settings(file.path(), changes);
    }
  }
  throw std::invalid_argument("there is no example " + name);
}

inline Scenario example_scenario(const std::string& name,
                                 const std::vector<std::string>& changes = {}) {
  return read_scenario(example_settings(name, changes));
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

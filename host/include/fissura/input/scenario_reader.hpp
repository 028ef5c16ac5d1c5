#pragma once

#include <string>
#include <vector>

#include "fissura/input/settings.hpp"
#include "fissura/model/scenario.hpp"

namespace fissura {

/// Throws InputError for anything wrong, ambiguous or past a limit.
Scenario read_scenario(const Settings& settings);

/// What is allowed but probably not meant, such as K in the wrong unit.
std::vector<std::string> scenario_warnings(const Scenario& scenario);

Toughness read_toughness(const Settings& settings, const Setting& section);
Growth read_growth(const Settings& settings, const Setting& section);
/// Everything in `[material]` but its toughness and its growth law.
Material read_grains(const Setting& section);
/// The same with that law.
Material read_microstructure(const Settings& settings, const Setting& section);
Crack read_crack(const Settings& settings, const Setting& section, double grain_size);

} // namespace fissura

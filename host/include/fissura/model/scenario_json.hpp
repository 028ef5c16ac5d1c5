#pragma once

#include <optional>
#include <string>

#include "fissura/model/scenario.hpp"

namespace fissura {

/// The whole scenario, tables included. Reading it back gives the same bits.
std::string scenario_to_json(const Scenario& scenario);
Scenario scenario_from_json(const std::string& text);

/// Names the first thing that makes two scenarios different problems. Titles, file names, seeds
/// and numbers of realisations do not.
std::optional<std::string> first_difference(const Scenario& one, const Scenario& other);

} // namespace fissura

#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "fissura/model/scenario.hpp"

namespace fissura {

/// The whole scenario, tables included. Reading it back gives the same bits.
std::string scenario_to_json(const Scenario& scenario);
Scenario scenario_from_json(const std::string& text);

/// Names the first thing that makes two scenarios different problems. Titles, file names, seeds
/// and numbers of realisations do not.
std::optional<std::string> first_difference(const Scenario& one, const Scenario& other);

/// Two materials are the same if these are.
std::string material_to_json(const Material& material);

/// A single value of a scenario, in SI, by its dotted key in that JSON.
struct Parameter {
  std::string key;
  std::variant<double, std::string> value;
};

/// Those of the material, and of the service steps if they are few. Tables are left out.
std::vector<Parameter> parameters_of(const Scenario& scenario);
std::vector<Parameter> parameters_of(const Crack& crack);

} // namespace fissura

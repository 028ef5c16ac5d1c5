#pragma once

#include <string>
#include <vector>

#include "fissura/model/scenario.hpp"

// A fitted material as a scenario has it, and as a table of draws for `[uncertainty]`.

namespace fissura {

std::string growth_toml(const Growth& growth);
/// All three sections. `other_keys` are further lines for `[material]`.
std::string material_toml(const Material& material, const std::string& other_keys = "");

/// A cell of a table of draws, under a scenario's key and its unit.
struct DrawnKey {
  std::string heading, value;
};
using DrawnKeys = std::vector<DrawnKey>;

/// Each ends with the name of its law, so that the numbers cannot be put into another. A toughness
/// that is a list has only that.
DrawnKeys drawn_keys(const Growth& growth);
DrawnKeys drawn_keys(const Toughness& toughness);
/// What no key can draw, and a scenario must share: the grain size, and the scale of a list.
DrawnKeys fitted_grain_keys(const Material& material);

std::string draws_table(const std::vector<DrawnKeys>& rows);

} // namespace fissura

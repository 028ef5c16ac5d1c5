#pragma once

#include <vector>

#include "panel_loads.hpp"

namespace fissura {

/// How the arrivals in one panel at an edge give those in a panel at the next: by node there, and
/// node here.
using Coupling = std::array<double, Panel::nodes * Panel::nodes>;

/// A coupling over a cell of toughness, whose density is `(mass + slope u)/2` for u from -1 to 1.
struct CellCoupling {
  std::size_t target, source; ///< Panels.
  Coupling by_mass, by_slope;
};

struct CellIntegrals {
  std::vector<CellCoupling> couplings;
  std::size_t evaluations = 0; ///< Of an entry time: what it cost.
};

/// How closely the integrals are wanted.
struct CellPrecision {
  int level;
  double grains; ///< How many are crossed, whose small times add up.
};

/// The integrals of the chain's step over toughness from `low` to `high`. A cell that is only a
/// few rounding errors wide is an atom at `high`.
CellIntegrals integrate_cell(const PanelLoads& loads, double low, double high,
                             const CellPrecision& precision);

} // namespace fissura

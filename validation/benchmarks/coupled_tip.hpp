#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "coupled_grains.hpp"

namespace fissura {

struct CoupledEnd {
  double position = 0; ///< In grain sizes.
  double arrival = 0;
  bool arrested = false;
  std::vector<double> seen; ///< The position at each observation time before it failed.
};

/// The first crack's tables with ε times each multiple, and last with an ε of 0.
std::vector<CrackTables> tables_for_shares(const Plan& plan, const std::vector<double>& multiples);

/// Takes a tip through these grains to the end of a path of this length, by the rule of
/// physics/leap.hpp in double precision. With an ε of 0 it times every grain.
CoupledEnd follow_grains(const Scenario& scenario, const CrackTables& tables,
                         std::uint64_t realisation, std::span<const SlowGrain> grains,
                         double length);

} // namespace fissura

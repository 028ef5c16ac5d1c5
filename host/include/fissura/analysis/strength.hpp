#pragma once

#include <array>
#include <string>
#include <vector>

#include "fissura/base/bounds.hpp"
#include "fissura/base/statistics.hpp"
#include "fissura/model/scenario.hpp"
#include "fissura/run/devices.hpp"

namespace fissura {

inline constexpr Bounds strength_rates{1e-15, 1e12, "from 1e-15 to 1e12 a second"};
inline constexpr std::array<double, 9> strength_levels{0.001, 0.01, 0.05, 0.1, 0.25,
                                                       0.5,   0.75, 0.9,  0.99};

/// The main load rises from 0 until the part fails. Added loads keep a factor of 1.
struct StrengthTest {
  double rate = infinity; ///< The main factor's rise in a second; infinite for the inert test.
  /// The factor at failure, by `strength_levels`. It is infinite for a share that has no flaw,
  /// and has only a lower limit for one that the search did not reach.
  std::vector<Estimate> factors;
  /// The slope of the Weibull plot from 5 % to 90 %. NaN with under two factors there, and
  /// infinite if they are all alike.
  double modulus = 0;
  bool is_sampled = false;
};

/// The n that ASTM C1368 would give for the median strengths at two rates. Its upper limit is
/// infinite where they may be the same.
struct ApparentExponent {
  double slower = 0, faster = 0;
  Estimate exponent;
};

struct Strength {
  std::string title;
  std::vector<StrengthTest> tests; ///< The inert one, and then the rates as they were given.
  std::vector<ApparentExponent> exponents; ///< Between neighbouring rates, from the slowest.
  std::vector<std::string> notes;          ///< On what the tests leave out, or cannot reach.
  std::vector<std::string> warnings;       ///< The scenario's.
};

/// The scenario's service and times play no part. Devices are used only where the solver has no
/// answer, and change no figure.
Strength strength(const Scenario& scenario, const std::vector<double>& rates = {},
                  const DeviceChoice& devices = {});

} // namespace fissura

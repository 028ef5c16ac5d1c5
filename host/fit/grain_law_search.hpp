#pragma once

#include <vector>

#include "fatigue_curve.hpp"
#include "simulated_specimens.hpp"

namespace fissura {

/// Seeks the growth law of the grains under which simulated specimens give some median results.
///
/// A simulation is dear. So the search works with the curve that a specimen would have if its
/// material were uniform and followed that law, plus the gap between that curve and the
/// simulation. The gap changes slowly with the law, and is taken as linear in its parameters
/// between simulations. This is first-order space mapping.
class GrainLawSearch {
public:
  /// `uniform` is such a curve, whose toughness and plateau are the material's. Its threshold, if
  /// it has one, is sought too; `fixed_threshold` is that of a power law.
  GrainLawSearch(const FatigueCase& tests, const SimulatedSpecimens& specimens,
                 const FatigueCurve& uniform, std::vector<double> loads, double fixed_threshold);

  /// The logarithms of the simulated medians less the curve's, by load.
  struct Gaps {
    std::vector<double> at;                  ///< The parameters that were simulated.
    std::vector<double> values;              ///< There.
    std::vector<std::vector<double>> slopes; ///< By parameter.
    double doubt = 0;                        ///< The widest of the simulation's own intervals.
  };

  /// Simulates and fits in turn until the law settles. The gaps are those at that law.
  [[nodiscard]] Gaps settle(const Material& grains, const std::vector<double>& targets) const;
  /// The same slopes, with the values of other grains.
  [[nodiscard]] Gaps moved_to(const Material& grains, const Gaps& gaps) const;
  /// The parameters that best give the logarithms `targets`, with no further simulation.
  [[nodiscard]] std::vector<double> fit(const Gaps& gaps, const std::vector<double>& targets) const;

  [[nodiscard]] Growth law_of(const std::vector<double>& parameters) const;
  /// The logarithm of the simulated median at any load, by interpolating the gaps.
  [[nodiscard]] double simulated(const Gaps& gaps, double load) const;

private:
  [[nodiscard]] std::vector<double> predicted(const Gaps& gaps,
                                              const std::vector<double>& parameters) const;
  [[nodiscard]] Gaps simulate(Material grains, const Gaps& last,
                              const std::vector<double>& parameters) const;
  void add_slopes(const Material& grains, Gaps& gaps) const;

  const FatigueCase& tests_;
  const SimulatedSpecimens& specimens_;
  FatigueCurve uniform_;
  std::vector<double> loads_;
  double fixed_threshold_;
  CurveFamily family_;
};

} // namespace fissura

#pragma once

#include <optional>
#include <vector>

#include "fissura/fit/material_fit.hpp"

namespace fissura {

/// The tests of a case, made on the grain model.
///
/// A specimen's crack has `K = Y σ √a`, from the flaw `a = (Kc/(Y S))²` at which its strength is
/// S. Speeds are those of a long crack under a steady K.
class SimulatedSpecimens {
public:
  /// `strength` is S, and NaN for speeds that come without one. `exponent` says how far a flaw
  /// has to be followed.
  SimulatedSpecimens(const MaterialCase& problem, double strength, double exponent);

  [[nodiscard]] const std::optional<Crack>& flaw() const { return flaw_; }
  [[nodiscard]] double gauge_length() const { return gauge_length_; }

  /// The median strength of the flaw, or with none the toughness of the long crack.
  [[nodiscard]] double inert(const Material& material) const;
  /// What that was in the tests.
  [[nodiscard]] double tested_inert() const;
  /// The deviation of the logarithm of the flaw's strength, from its quartiles.
  [[nodiscard]] double inert_deviation(const Material& material) const;
  [[nodiscard]] double gauge_toughness(const Material& material) const;

  /// The median speed, strength or life at a load. `expected` is a guess at it.
  [[nodiscard]] Estimate result(const Material& material, double load, double expected) const;

private:
  const FatigueCase& tests_;
  double strength_;
  double gauge_length_;
  std::optional<Crack> flaw_;
};

} // namespace fissura

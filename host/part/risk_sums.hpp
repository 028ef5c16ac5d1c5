#pragma once

#include <unordered_map>
#include <vector>

#include "risk_spectrum.hpp"

namespace fissura {

/// The integrals of one population of flaws over one load step.
class RiskSums {
public:
  /// A spectrum is kept if there are `loads`, or if the law varies with the temperature.
  RiskSums(const FlawPopulation& flaws, const LoadHistory* loads);

  struct Added {
    double stress, risk;
  };
  Added add(const FieldPoint& point);
  /// Fills in what is the volume's or the surface's own, and adds to the whole risk.
  void conclude(WeakestLink& result);

  [[nodiscard]] double risk_at(double load_factor) const;
  /// A load factor under which the risk is about 1; infinite if nothing is in tension.
  [[nodiscard]] double usual_load_factor() const;
  /// The modulus, if the risk is the load over that factor to this power.
  [[nodiscard]] std::optional<double> only_power() const;
  [[nodiscard]] const RiskSpectrum& spectrum() const { return spectrum_; }

private:
  /// Points whose stresses agree closely, which stand for them under another load.
  struct Band {
    double volume = 0;
    Vector3 moments{}; ///< Of the equivalent stress, or of the principal ones if the threshold
                       ///< shifts those.
  };

  void add_to_band(const FieldPoint& point, double stress);

  const FlawPopulation& flaws_;
  const WeibullLaw& law_;
  const EquivalentStress& equivalent_;
  bool shifts_;
  bool keeps_spectrum_;
  PowerSum first_{1}, second_{2}, weibull_;
  double volume_ = 0, risk_ = 0, peak_ = 0;
  std::unordered_map<std::uint64_t, Band> bands_;
  RiskSpectrum spectrum_;
};

} // namespace fissura

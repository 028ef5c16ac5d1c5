#pragma once

#include <unordered_map>
#include <vector>

#include "fissura/field/weakest_link.hpp"

namespace fissura {

/// The risk of a unit volume at an equivalent stress.
double risk_density(const WeibullLaw& law, double stress);

/// The integrals of one load step. Memory does not grow with the points unless they name elements.
class RiskSums {
public:
  RiskSums(const WeibullLaw& law, const EquivalentStress& equivalent, Numbering numbering,
           ElementDetail detail);

  void add(const FieldPoint& point);
  void conclude(WeakestLink& result);

private:
  /// Points whose stresses agree closely, which stand for them under another load.
  struct Band {
    double volume = 0;
    Vector3 moments{}; ///< Of the equivalent stress, or of the principal ones if the threshold
                       ///< shifts those.
  };

  void add_to_band(const FieldPoint& point, double stress);
  [[nodiscard]] double risk_at(double load_factor) const;
  [[nodiscard]] double load_factor_for(double risk) const;
  [[nodiscard]] double mean_load_factor() const;
  void keep_if_risky(const ElementRisk& element);
  void rank_elements(WeakestLink& result);

  const WeibullLaw& law_;
  const EquivalentStress& equivalent_;
  bool shifts_;
  bool by_element_;
  ElementDetail detail_;
  PowerSum first_{1}, second_{2}, weibull_;
  double volume_ = 0, risk_ = 0, peak_ = 0;
  std::size_t points_ = 0;
  std::unordered_map<std::uint64_t, Band> bands_;
  std::unordered_map<std::uint64_t, ElementRisk> elements_;
  ElementRisk* latest_ = nullptr;
  std::vector<ElementRisk> riskiest_;
};

} // namespace fissura

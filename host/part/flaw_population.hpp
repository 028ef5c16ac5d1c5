#pragma once

#include <map>

#include "fissura/field/direction_means.hpp"
#include "fissura/part/weakest_link.hpp"

namespace fissura {

/// The risk of a unit volume at an equivalent stress, for a law that does not vary.
double risk_density(const WeibullLaw& law, double stress);

/// A law with one modulus and no threshold, at one temperature.
struct LocalLaw {
  double modulus = 0, scale = 0;
  SlowGrowth growth;

  /// The strength that survives a stress for some decades. After so long the risk lies where cracks
  /// grow fastest, which need not be where it lies at first.
  [[nodiscard]] double lasting_strength(double stress) const {
    constexpr double long_time = 1e9;
    return stress *
           std::pow(1 + stress * stress * long_time / growth.constant, 1 / (growth.exponent - 2));
  }
  [[nodiscard]] bool same_as(const LocalLaw& other) const {
    return modulus == other.modulus && scale == other.scale &&
           growth.exponent == other.growth.exponent && growth.constant == other.growth.constant;
  }
};

/// The flaws of a volume or of a surface, at any point of a field.
class FlawPopulation {
public:
  explicit FlawPopulation(WeibullLaw law);

  [[nodiscard]] const WeibullLaw& law() const { return law_; }
  [[nodiscard]] const EquivalentStress& equivalent() const { return equivalent_; }
  void set_scale(double scale) { law_.scale = scale; }

  /// Throws InputError if the law needs a temperature, and the point has none that is in its table.
  void check_temperature(const FieldPoint& point) const;
  /// Linear between the rows of the table, but for the constant B, whose logarithm is.
  [[nodiscard]] LocalLaw at(double temperature) const;
  /// The equivalent stress. Not safe to call from several threads if the modulus varies.
  [[nodiscard]] double stress(const Vector3& principal, double modulus) const;

  /// Tells a sink what a mesh must resolve, and for a surface where its faces go.
  void prepare(FieldSink& sink, const std::function<void(const FieldPoint&)>& point) const;

private:
  [[nodiscard]] std::vector<StressMeasure> heated_integrands(double exponent) const;

  WeibullLaw law_;
  EquivalentStress equivalent_;
  mutable std::map<int, EquivalentStress> ladder_; ///< For moduli in geometric steps.
};

/// The stresses that grow cracks at a point, each of which has a share of the flaws: one for each
/// direction, for each principal stress, or just the equivalent stress, as the criterion has it.
class FlawStresses {
public:
  FlawStresses(const WeibullLaw& law, int order, DirectionSpan span);

  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }
  /// On a surface the tensor has its third axis along the normal.
  [[nodiscard]] std::vector<double> of(const Tensor& tensor, const Vector3& principal) const;
  /// Only the one that is at this place among them.
  [[nodiscard]] double on_flaw(const Tensor& tensor, std::size_t flaw) const;
  /// The weighted sum of their powers under a uniaxial stress of 1.
  [[nodiscard]] double uniaxial_sum(double modulus) const;

private:
  [[nodiscard]] Vector3 principal_of(const Tensor& tensor) const;

  FlawResponse response_;
  std::optional<EquivalentStress> equivalent_; ///< Unless directions are averaged.
  std::vector<FlawDirection> directions_, polar_;
  std::vector<double> weights_;
};

} // namespace fissura

#pragma once

#include <variant>
#include <vector>

namespace fissura {

// Toughness is in Pa m^0.5 throughout.

struct BetaToughness {
  double alpha, beta, min, max;
};
/// `1 - exp(-((Kc - min)/scale)^modulus)`.
struct WeibullToughness {
  double modulus, scale, min;
};
struct LognormalToughness {
  double median, sigma;
};
struct UniformToughness {
  double min, max;
};
/// The mean and deviation are those before the cut at 0.
struct NormalToughness {
  double mean, deviation;
};
struct ConstantToughness {
  double value;
};
/// Each of the values, which are in rising order, is equally likely.
struct SampledToughness {
  std::vector<double> values;
};
/// Linear between points, from probability 0 to 1. A repeated value is an atom.
struct TabulatedToughness {
  std::vector<double> values, probabilities;
};

using Toughness =
    std::variant<BetaToughness, WeibullToughness, LognormalToughness, UniformToughness,
                 NormalToughness, ConstantToughness, SampledToughness, TabulatedToughness>;

/// A probability and its complement, each to full relative precision.
struct Tails {
  double below; ///< P(Kc <= k)
  double above;

  static Tails from_below(double probability) { return {probability, 1 - probability}; }
  static Tails from_above(double probability) { return {1 - probability, probability}; }
};

/// The distribution of the toughness that a crack meets: `Kc / cos^2(angle/2)`, the angle being
/// uniform up to `max_deflection` radians. It neglects any correlation between grains.
class ToughnessLaw {
public:
  explicit ToughnessLaw(Toughness toughness, double max_deflection = 0);

  [[nodiscard]] Tails tails(double k) const;
  /// The least toughness with that much probability at or below it.
  [[nodiscard]] double quantile(Tails probability) const;
  [[nodiscard]] double median() const { return quantile({0.5, 0.5}); }
  [[nodiscard]] bool has_atoms() const;

private:
  Toughness toughness_;
  double max_deflection_;
  std::vector<double> landmarks_; ///< Where the integral over angles is split.
};

} // namespace fissura

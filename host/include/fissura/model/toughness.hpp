#pragma once

#include <algorithm>
#include <string_view>
#include <variant>
#include <vector>

namespace fissura {

// Toughness is in Pa m^0.5 throughout.

struct BetaToughness {
  static constexpr std::string_view name = "beta";
  double alpha, beta, min, max;
};
/// `1 - exp(-((Kc - min)/scale)^modulus)`.
struct WeibullToughness {
  static constexpr std::string_view name = "weibull";
  double modulus, scale, min;
};
struct LognormalToughness {
  static constexpr std::string_view name = "lognormal";
  double median, sigma;
};
struct UniformToughness {
  static constexpr std::string_view name = "uniform";
  double min, max;
};
/// The mean and deviation are those before the cut at 0.
struct NormalToughness {
  static constexpr std::string_view name = "normal";
  double mean, deviation;
};
struct ConstantToughness {
  static constexpr std::string_view name = "constant";
  double value;
};
/// Each of the values, which are in rising order, is equally likely.
struct SampledToughness {
  static constexpr std::string_view name = "samples";
  std::vector<double> values;
};
/// Linear between points, from probability 0 to 1. A repeated value is an atom.
struct TabulatedToughness {
  static constexpr std::string_view name = "cdf";
  std::vector<double> values, probabilities;
};

using Toughness =
    std::variant<BetaToughness, WeibullToughness, LognormalToughness, UniformToughness,
                 NormalToughness, ConstantToughness, SampledToughness, TabulatedToughness>;

/// As scenario files spell it.
std::string_view name_of(const Toughness& toughness);
/// One of each distribution, with parameters of 0, for a reader to visit and fill in.
std::vector<Toughness> blank_toughnesses();

/// The law of every grain's toughness times `factor`.
Toughness scaled(Toughness toughness, double factor);

/// A toughness that has a probability of its own.
struct ToughnessAtom {
  double value, probability;
};

/// A probability and its complement, each to full relative precision.
struct Tails {
  double below; ///< P(Kc <= k)
  double above;

  static Tails from_below(double probability) { return {probability, 1 - probability}; }
  static Tails from_above(double probability) { return {1 - probability, probability}; }
};

/// The chance of lying between two values, from their smaller tails, which have the digits.
inline double chance_between(const Tails& from, const Tails& to) {
  return std::max(to.below < 0.5 ? to.below - from.below : from.above - to.above, 0.0);
}

/// Of the standard normal law.
Tails normal_tails(double score);
/// The score that has these tails. It stops at about ±37, where they reach 1e-300.
double normal_score(Tails probability);

/// The distribution of the toughness that a crack meets: `Kc / cos^2(angle/2)`, the angle being
/// uniform up to `max_deflection` radians. It is that of one grain, whatever its neighbours are.
class ToughnessLaw {
public:
  explicit ToughnessLaw(Toughness toughness, double max_deflection = 0);

  [[nodiscard]] Tails tails(double k) const;
  /// The least toughness with that much probability at or below it.
  [[nodiscard]] double quantile(Tails probability) const;
  [[nodiscard]] double median() const { return quantile({0.5, 0.5}); }
  /// In rising order. Deflection leaves none.
  [[nodiscard]] std::vector<ToughnessAtom> atoms() const;
  [[nodiscard]] bool has_atoms() const { return !atoms().empty(); }
  /// Whether it is given as a list of values, and so may have any number of peaks.
  [[nodiscard]] bool is_listed() const;
  /// Rising values that span all but 1e-24 of each tail, and between which the CDF is smooth.
  [[nodiscard]] std::vector<double> landmarks() const;

private:
  Toughness toughness_;
  double max_deflection_;
  std::vector<double> landmarks_; ///< Where the integral over angles is split.
  bool stepped_ = false;          ///< Whether the CDF is flat between them.
};

} // namespace fissura

#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "fissura/field/field.hpp"

namespace fissura {

enum class Criterion : std::uint8_t { rankine, pia, nsa, damage };

inline constexpr std::array<std::string_view, 4> criterion_names{"rankine", "pia", "nsa", "damage"};

/// One stress from the principal stresses. All criteria agree in uniaxial tension.
class EquivalentStress {
public:
  EquivalentStress(Criterion criterion, double modulus, double poisson_ratio);

  double operator()(const Vector3& principal) const;
  /// What is left of it over a threshold, or 0. `pia` takes that off each principal stress, and
  /// `nsa` off the normal stress in each direction, which comes to the same.
  [[nodiscard]] double excess(const Vector3& principal, double threshold) const;
  /// Whether that depends on more than the equivalent stress.
  [[nodiscard]] bool shifts_principals() const {
    return criterion_ == Criterion::pia || criterion_ == Criterion::nsa;
  }

private:
  [[nodiscard]] double averaged_normal(double second, double third) const;

  Criterion criterion_;
  double modulus_;
  double poisson_ratio_;
  std::vector<double> averages_; ///< For `nsa`: a table of the mean over directions.
};

/// A sum of `weight * stress^exponent`, held relative to the largest stress so that it cannot
/// overflow.
class PowerSum {
public:
  explicit PowerSum(double exponent) : exponent_(exponent) {}

  void add(double stress, double weight) {
    if (stress > peak_) {
      sum_ *= std::pow(peak_ / stress, exponent_);
      peak_ = stress;
    }
    if (stress > 0) {
      const double ratio = stress / peak_;
      sum_ += weight * (exponent_ == 1   ? ratio
                        : exponent_ == 2 ? ratio * ratio
                                         : std::pow(ratio, exponent_));
    }
  }
  [[nodiscard]] double peak() const { return peak_; }
  /// The sum over `peak^exponent`.
  [[nodiscard]] double relative() const { return sum_; }
  /// The stress that gives the same sum in one `volume`.
  [[nodiscard]] double weibull_stress(double volume) const {
    return peak_ * std::pow(sum_ / volume, 1 / exponent_);
  }

private:
  double exponent_;
  double peak_ = 0;
  double sum_ = 0;
};

} // namespace fissura

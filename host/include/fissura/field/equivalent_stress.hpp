#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "fissura/field/field.hpp"

namespace fissura {

enum class Criterion : std::uint8_t { rankine, pia, nsa, damage, batdorf };

inline constexpr std::array<std::string_view, 5> criterion_names{"rankine", "pia", "nsa", "damage",
                                                                 "batdorf"};

/// How flaws answer to a stress that is not uniaxial.
struct FlawResponse {
  Criterion criterion = Criterion::rankine;
  double poisson_ratio = 0;
  double shear_weight = 0; ///< For `batdorf`: k in `(σn + sqrt(σn² + k τ²))/2`.
  bool on_surface = false; ///< The flaws then stand across a face, and feel its two stresses.

  [[nodiscard]] bool averages_directions() const {
    return criterion == Criterion::nsa || criterion == Criterion::batdorf;
  }
};

class DirectionMeans;

/// One stress from the principal stresses. All criteria agree in uniaxial tension.
class EquivalentStress {
public:
  EquivalentStress(Criterion criterion, double modulus, double poisson_ratio);
  EquivalentStress(const FlawResponse& response, double modulus);

  double operator()(const Vector3& principal) const;
  /// What is left of it over a threshold, or 0. `pia` takes that off each principal stress, and
  /// `nsa` off the normal stress in each direction, which comes to the same.
  [[nodiscard]] double excess(const Vector3& principal, double threshold) const;
  /// Whether that depends on more than the equivalent stress.
  [[nodiscard]] bool shifts_principals() const {
    return response_.criterion == Criterion::pia || response_.criterion == Criterion::nsa;
  }

private:
  [[nodiscard]] double averaged_normal(double second, double third) const;

  FlawResponse response_;
  double modulus_;
  std::shared_ptr<const DirectionMeans> directions_;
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

#pragma once

#include <vector>

#include "fissura/part/weakest_link.hpp"

namespace fissura {

/// ln(effective size / reference size) against the modulus. It is smooth in ln(modulus), so one
/// reading of the field, at Chebyshev's nodes, gives it everywhere.
class SizeCurve {
public:
  static constexpr double least_modulus = 0.5;
  static constexpr double most_modulus = 500;

  struct Point {
    double log_size = 0;
    double slope = 0; ///< Against the modulus.
  };

  /// That of a specimen of the reference size.
  SizeCurve() = default;
  SizeCurve(const WeibullLaw& law, const Field& field, double usual_modulus);

  /// Outside the range of moduli it keeps its last value.
  [[nodiscard]] Point at(double modulus) const;

private:
  std::vector<double> terms_;
};

} // namespace fissura

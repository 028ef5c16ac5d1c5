#pragma once

#include <functional>
#include <vector>

namespace fissura {

/// Samples keep this far from a break, so that rounding cannot put them on its other side. A piece
/// starts at its first sample.
inline constexpr double break_clearance = 1e-11;

/// A parabola in the distance from `start`, which holds until the next piece starts.
struct CurvePiece {
  double start = 0;
  double c0 = 0, c1 = 0, c2 = 0;

  [[nodiscard]] double at(double place) const {
    return (c2 * (place - start) + c1) * (place - start) + c0;
  }
};

/// A point of a curve, and by how much a fit may miss it.
struct CurveSample {
  double place = 0;
  double value = 0;
  double allowed = 0;
};

using SampledCurve = std::function<CurveSample(double place)>;

/// Pieces for a curve over 0 to 1 that is smooth but for jumps and corners at `breaks`. Every
/// stretch between two breaks is checked at both ends and at its quarters, and a piece takes in as
/// many stretches as it can fit. Breaks may come in any order, and may lie outside the range.
std::vector<CurvePiece> fit_pieces(std::vector<double> breaks, const SampledCurve& curve);

/// The value of those pieces.
double pieces_at(const std::vector<CurvePiece>& pieces, double place);

} // namespace fissura

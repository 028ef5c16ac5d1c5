#pragma once

#include "fissura/model/load_history.hpp"
#include "fissura/physics/tables.hpp"

namespace fissura {

/// The ratios K/Kc between which the speed in a span matters, as places from 0 to 1. Below them a
/// tip moves by next to nothing in the whole history, and above them it crosses a grain in any row.
///
/// Places are even in log2(speed / velocity), which the kernels have at hand. A tabulated law may
/// have a plateau, so for that they are even in the ratio.
class SpeedRange {
public:
  SpeedRange(const Scenario& scenario, const LoadHistory& history);

  [[nodiscard]] SpanAxis axis() const;
  [[nodiscard]] double ratio_at(double place) const;
  /// `speed` is that at this ratio.
  [[nodiscard]] double place_of(double ratio, double speed) const;
  /// In m/s, for a ratio under 1.
  [[nodiscard]] double speed(double ratio) const;
  /// The speed that does not matter.
  [[nodiscard]] double negligible_speed() const { return negligible_speed_; }

private:
  [[nodiscard]] double coordinate(double ratio, double speed) const;

  const Growth& growth_;
  double negligible_speed_ = 0;
  double lowest_ = 0;
  double width_ = 1;
};

} // namespace fissura

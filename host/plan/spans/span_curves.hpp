#pragma once

#include <array>
#include <optional>
#include <vector>

#include "fissura/model/ramp_growth.hpp"
#include "span_tree.hpp"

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

/// A cubic over one of the equal cells of a `SpeedRange`, or nothing where none is close enough.
using SpanCubic = std::optional<std::array<double, 4>>;

/// Under one load, the distance that a tip covers in a span depends only on the ratio K/Kc at the
/// span's highest factor. These curves give it as the log2 of the time that the same distance takes
/// at that ratio. Each is fitted to the curves of the span's parts, so the cost is linear in rows.
class SpanCurves {
public:
  SpanCurves(const SpanTree& tree, const LoadHistory& history, const Growth& growth,
             const SpeedRange& range);

  [[nodiscard]] const std::vector<SpanCubic>& of_span(std::size_t span) const {
    return curves_[span].cubics;
  }

private:
  struct Curve {
    FactorRange factors;
    double duration = 0; ///< Stretched by the pace.
    std::vector<SpanCubic> cubics{};
  };

  void fit(std::size_t span);
  [[nodiscard]] SpanCubic fit_cell(std::size_t span, double start, double width,
                                   std::span<const double> log_times) const;
  [[nodiscard]] bool speed_jumps(std::size_t span, double place) const;
  [[nodiscard]] double log_time_by_parts(std::size_t span, double place) const;
  [[nodiscard]] double distance(std::size_t span, double unit_ratio) const;
  [[nodiscard]] double distance_by_parts(std::size_t span, double unit_ratio) const;
  [[nodiscard]] double distance_in(const ServiceStep& step, double unit_ratio) const;

  const SpanTree& tree_;
  const LoadHistory& history_;
  const Growth& growth_;
  const SpeedRange& range_;
  std::optional<RampGrowth> ramps_;
  double tolerance_;
  std::vector<Curve> curves_;
};

} // namespace fissura

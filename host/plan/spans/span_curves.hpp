#pragma once

#include <array>
#include <optional>
#include <vector>

#include "fissura/model/ramp_growth.hpp"
#include "span_tree.hpp"
#include "speed_range.hpp"

namespace fissura {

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

#pragma once

#include <array>
#include <optional>
#include <vector>

#include "fissura/model/ramp_growth.hpp"
#include "piece_fit.hpp"
#include "span_tree.hpp"
#include "speed_range.hpp"

namespace fissura {

/// A cubic over one of the equal cells of a `SpeedRange`, or nothing where none is close enough.
using SpanCubic = std::optional<std::array<double, 4>>;

/// Whether the speed has a jump or a corner, or sets in so sharply that it acts like one. Each row
/// then leaves its mark on a span's curve, which needs pieces that end there, and not equal cells.
bool needs_pieces(const Growth& growth);

/// Under one load, the distance that a tip covers in a span depends only on the ratio K/Kc at the
/// span's highest factor. These curves give it as the log2 of the time that the same distance takes
/// at that ratio. Each is fitted to the curves of the span's parts, so the cost is linear in rows.
class SpanCurves {
public:
  /// `factors` has the range of the main load's in each span.
  SpanCurves(const SpanTree& tree, const std::vector<FactorRange>& factors,
             const LoadHistory& history, const Growth& growth, const SpeedRange& range);

  /// A span has one kind or the other, as `needs_pieces` says.
  [[nodiscard]] const std::vector<SpanCubic>& cubics_of(std::size_t span) const {
    return curves_[span].cubics;
  }
  [[nodiscard]] const std::vector<CurvePiece>& pieces_of(std::size_t span) const {
    return curves_[span].pieces;
  }

private:
  struct Curve {
    FactorRange factors;
    double duration = 0; ///< Stretched by the pace.
    std::vector<SpanCubic> cubics{};
    std::vector<CurvePiece> pieces{};
  };

  void fit(std::size_t span);
  void fit_cells(std::size_t span);
  [[nodiscard]] std::vector<double> breaks_in(std::size_t span) const;
  [[nodiscard]] CurveSample sample_by_parts(std::size_t span, double place) const;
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

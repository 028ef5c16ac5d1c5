#include "span_curves.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "fissura/base/parallel.hpp"
#include "fissura/plan/cubic_fit.hpp"

namespace fissura {
namespace {

// The relative errors that the checks find in all the levels of a tree add up to at most these.
// Between the points of a cell, a corner could make an error 3.2 times as large. Pieces are checked
// at their corners.
constexpr double checked_error_of_cells = 3e-4;
constexpr double checked_error_of_pieces = 7e-4;

/// From this exponent on, the Evans-Wiederhorn law sets in gently enough for equal cells.
constexpr double least_smooth_exponent = 4;

/// A cell is fitted at its thirds, and checked at the sixths between them.
constexpr std::size_t points_per_cell = 6;
// A span has about as many cells as rows at the most, which keeps memory linear in rows.
constexpr std::size_t cells_of_short_spans = 32;
constexpr std::size_t cells_of_long_spans = 256;

double cubic_at(const std::array<double, 4>& cubic, double t) {
  return ((cubic[3] * t + cubic[2]) * t + cubic[1]) * t + cubic[0];
}

SpanCubic fit_cell(std::span<const CurveSample> samples) {
  const std::array<double, 4> cubic = fit_cubic([&](double t) {
    return samples[static_cast<std::size_t>(std::lround(t * points_per_cell))].value;
  });
  for (std::size_t point = 1; point < points_per_cell; point += 2) {
    const double found = cubic_at(cubic, static_cast<double>(point) / points_per_cell);
    if (!(std::abs(found - samples[point].value) <= samples[point].allowed)) {
      return {};
    }
  }
  return cubic;
}

/// A factor as the kernels have it.
double rounded_factor(double factor) { return static_cast<float>(factor); }

} // namespace

bool needs_pieces(const Growth& growth) {
  if (growth.law == GrowthLaw::evans_wiederhorn) {
    return growth.threshold_ratio > 0 && growth.exponent < least_smooth_exponent;
  }
  return growth.is_tabulated() || growth.threshold_ratio > 0;
}

SpanCurves::SpanCurves(const SpanTree& tree, const std::vector<FactorRange>& factors,
                       const LoadHistory& history, const Growth& growth, const SpeedRange& range)
    : tree_(tree), history_(history), growth_(growth), range_(range),
      tolerance_((needs_pieces(growth) ? checked_error_of_pieces : checked_error_of_cells) /
                 static_cast<double>(tree.level_ends.size())) {
  if (history.has_ramps()) {
    ramps_.emplace(growth);
  }
  for (const FactorRange& own : factors) {
    curves_.push_back({own});
  }
  // Level by level from the bottom, since a curve is fitted to those of its parts.
  std::size_t first = 0;
  for (const std::size_t end : tree.level_ends) {
    parallel_for(end - first, [&](std::size_t index) { fit(first + index); });
    first = end;
  }
}

void SpanCurves::fit(std::size_t span) {
  const Span& own = tree_.spans[span];
  Curve& curve = curves_[span];
  for (std::size_t row = own.first; row < own.first + own.rows && own.parts == 0; ++row) {
    curve.duration += history_.steps()[row].duration * history_.steps()[row].pace;
  }
  for (std::size_t part = own.first_part; part < own.first_part + own.parts; ++part) {
    curve.duration += curves_[part].duration;
  }
  if (rounded_factor(curve.factors.high[0]) <= 0) { // No grain that reads the curve grows.
    curve.cubics.resize(1);
  } else if (needs_pieces(growth_)) {
    curve.pieces =
        fit_pieces(breaks_in(span), [&](double place) { return sample_by_parts(span, place); });
  } else {
    fit_cells(span);
  }
}

/// Halves the cells until every one fits, or there are as many as the span may have.
void SpanCurves::fit_cells(std::size_t span) {
  std::vector<SpanCubic>& cubics = curves_[span].cubics;
  const std::size_t most_cells =
      std::clamp(std::bit_floor(tree_.spans[span].rows), cells_of_short_spans, cells_of_long_spans);
  std::vector<CurveSample> samples;
  for (std::size_t cells = 1; cells <= most_cells; cells *= 2) {
    const std::size_t last_point = cells * points_per_cell;
    const std::vector<CurveSample> coarser = std::move(samples);
    samples.clear();
    for (std::size_t point = 0; point <= last_point; ++point) {
      const double place = static_cast<double>(point) / static_cast<double>(last_point);
      const bool is_known = cells > 1 && point % 2 == 0;
      samples.push_back(is_known ? coarser[point / 2] : sample_by_parts(span, place));
    }
    cubics.clear();
    for (std::size_t cell = 0; cell < cells; ++cell) {
      cubics.push_back(fit_cell(std::span(samples).subspan(cell * points_per_cell)));
    }
    if (std::ranges::all_of(cubics, &SpanCubic::has_value)) {
      return;
    }
  }
}

/// The places at which a row comes to a corner of the law, or a part to the start of a piece.
std::vector<double> SpanCurves::breaks_in(std::size_t span) const {
  const Span& own = tree_.spans[span];
  const double highest = rounded_factor(curves_[span].factors.high[0]);
  std::vector<double> places;
  const auto add = [&](double own_ratio, double factor) {
    const double ratio = own_ratio * highest / rounded_factor(factor);
    if (ratio > 0 && ratio < 1) {
      places.push_back(range_.place_of(ratio, range_.speed(ratio)));
    }
  };
  const std::vector<double> corners =
      growth_.is_tabulated() ? growth_.ratios : std::vector{growth_.arrest_ratio()};
  for (std::size_t row = own.first; row < own.first + own.rows && own.parts == 0; ++row) {
    const ServiceStep& step = history_.steps()[row];
    for (const double corner : corners) {
      add(corner, step.factor);
      if (step.ramp_to) {
        add(corner, *step.ramp_to);
      }
    }
  }
  for (std::size_t part = own.first_part; part < own.first_part + own.parts; ++part) {
    const Curve& curve = curves_[part];
    add(growth_.arrest_ratio(), curve.factors.high[0]);
    for (std::size_t piece = 1; piece < curve.pieces.size(); ++piece) {
      add(range_.ratio_at(curve.pieces[piece].start - break_clearance), curve.factors.high[0]);
    }
  }
  return places;
}

/// A fit may be out by a share of the distance, or by what is grown at a negligible speed.
CurveSample SpanCurves::sample_by_parts(std::size_t span, double place) const {
  constexpr double least_time = 1e-30; // A span's highest load may last no time at all.
  const Curve& curve = curves_[span];
  const double ratio = range_.ratio_at(place);
  const double speed = range_.speed(ratio);
  const double unit_ratio = ratio / rounded_factor(curve.factors.high[0]);
  const double time = std::max(distance_by_parts(span, unit_ratio) / speed, least_time);
  const double negligible = range_.negligible_speed() * curve.duration / (speed * time);
  return {place, std::log2(time), std::log2(1 + std::max(tolerance_, negligible))};
}

/// In metres, for a grain in which K/Kc is `unit_ratio` under a factor of 1.
double SpanCurves::distance(std::size_t span, double unit_ratio) const {
  const Curve& curve = curves_[span];
  const double ratio = unit_ratio * rounded_factor(curve.factors.high[0]);
  const double speed = range_.speed(ratio);
  if (speed == 0) {
    return 0;
  }
  const double place = std::clamp(range_.place_of(ratio, speed), 0.0, 1.0);
  if (!curve.pieces.empty()) {
    return speed * std::exp2(pieces_at(curve.pieces, place));
  }
  const auto cells = static_cast<double>(curve.cubics.size());
  const double at = place * cells;
  const double cell = std::min(std::floor(at), cells - 1);
  const SpanCubic& cubic = curve.cubics[static_cast<std::size_t>(cell)];
  return cubic ? speed * std::exp2(cubic_at(*cubic, at - cell))
               : distance_by_parts(span, unit_ratio);
}

/// The same from the curves of its parts, or from its rows if it is at the bottom of the tree.
double SpanCurves::distance_by_parts(std::size_t span, double unit_ratio) const {
  const Span& own = tree_.spans[span];
  double sum = 0;
  for (std::size_t row = own.first; row < own.first + own.rows && own.parts == 0; ++row) {
    sum += distance_in(history_.steps()[row], unit_ratio);
  }
  for (std::size_t part = own.first_part; part < own.first_part + own.parts; ++part) {
    sum += distance(part, unit_ratio);
  }
  return sum;
}

double SpanCurves::distance_in(const ServiceStep& step, double unit_ratio) const {
  const double from = unit_ratio * rounded_factor(step.factor);
  const double duration = step.duration * step.pace;
  if (ramps_ && step.ramp_to) {
    return ramps_->distance(from, unit_ratio * rounded_factor(*step.ramp_to), duration);
  }
  return range_.speed(from) * duration;
}

} // namespace fissura

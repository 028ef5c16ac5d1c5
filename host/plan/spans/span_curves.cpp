#include "span_curves.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "fissura/base/parallel.hpp"
#include "fissura/plan/cubic_fit.hpp"

namespace fissura {
namespace {

/// The relative errors that the checks find in all the levels of a tree add up to at most this.
/// Between the points that are checked, a corner can make an error 3.2 times as large.
constexpr double checked_span_error = 3e-4;

/// A cell is fitted at its thirds, and checked at the sixths between them.
constexpr std::size_t points_per_cell = 6;
// A span has about as many cells as rows at the most, which keeps memory linear in rows.
constexpr std::size_t cells_of_short_spans = 32;
constexpr std::size_t cells_of_long_spans = 256;

double cubic_at(const std::array<double, 4>& cubic, double t) {
  return ((cubic[3] * t + cubic[2]) * t + cubic[1]) * t + cubic[0];
}

/// A factor as the kernels have it.
double rounded_factor(double factor) { return static_cast<float>(factor); }

} // namespace

SpanCurves::SpanCurves(const SpanTree& tree, const LoadHistory& history, const Growth& growth,
                       const SpeedRange& range)
    : tree_(tree), history_(history), growth_(growth), range_(range),
      tolerance_(checked_span_error / static_cast<double>(tree.level_ends.size())) {
  if (history.has_ramps()) {
    ramps_.emplace(growth);
  }
  for (const FactorRange& factors : ranges_of_spans(tree, history, Crack{})) {
    curves_.push_back({factors});
  }
  std::size_t first = 0;
  for (const std::size_t end : tree.level_ends) {
    parallel_for(end - first, [&](std::size_t index) { fit(first + index); });
    first = end;
  }
}

/// Halves the cells until every one fits, or there are as many as the span may have.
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
    return;
  }

  const std::size_t most_cells =
      std::clamp(std::bit_floor(own.rows), cells_of_short_spans, cells_of_long_spans);
  std::vector<double> log_times;
  for (std::size_t cells = 1; cells <= most_cells; cells *= 2) {
    const double width = 1 / static_cast<double>(cells);
    const std::vector<double> coarser = std::move(log_times);
    log_times.clear();
    for (std::size_t point = 0; point <= cells * points_per_cell; ++point) {
      const double place = static_cast<double>(point) * width / points_per_cell;
      const bool is_known = cells > 1 && point % 2 == 0;
      log_times.push_back(is_known ? coarser[point / 2] : log_time_by_parts(span, place));
    }
    curve.cubics.clear();
    for (std::size_t cell = 0; cell < cells; ++cell) {
      curve.cubics.push_back(fit_cell(span, static_cast<double>(cell) * width, width,
                                      std::span(log_times).subspan(cell * points_per_cell)));
    }
    if (std::ranges::all_of(curve.cubics, &SpanCubic::has_value)) {
      return;
    }
  }
}

SpanCubic SpanCurves::fit_cell(std::size_t span, double start, double width,
                               std::span<const double> log_times) const {
  if (speed_jumps(span, start)) {
    return {};
  }
  const std::array<double, 4> cubic = fit_cubic([&](double t) {
    return log_times[static_cast<std::size_t>(std::lround(t * points_per_cell))];
  });
  for (std::size_t point = 1; point < points_per_cell; point += 2) {
    const double t = static_cast<double>(point) / points_per_cell;
    const double time = std::exp2(log_times[point]);
    const double error = std::abs(std::exp2(cubic_at(cubic, t)) - time);
    const auto is_negligible = [&] {
      return error * range_.speed(range_.ratio_at(start + width)) <=
             range_.negligible_speed() * curves_[span].duration;
    };
    // This also refuses a cell with a point that has no value.
    if (!(error <= tolerance_ * time || is_negligible())) {
      return {};
    }
  }
  return cubic;
}

/// A power law or a table starts at a speed above 0, so the distance jumps as each row passes the
/// threshold. No check at points could bound that.
bool SpanCurves::speed_jumps(std::size_t span, double place) const {
  constexpr double just_above = 1 + 1e-9;
  const FactorRange& factors = curves_[span].factors;
  const double threshold = growth_.arrest_ratio() * just_above;
  if (growth_.has_heavy_tail() || factors.low[0] == factors.high[0] ||
      range_.ratio_at(place) * factors.low[0] > threshold * factors.high[0]) {
    return false;
  }
  return range_.speed(threshold) > range_.negligible_speed();
}

double SpanCurves::log_time_by_parts(std::size_t span, double place) const {
  if (speed_jumps(span, place)) {
    return std::numeric_limits<double>::quiet_NaN();
  }
  const double ratio = range_.ratio_at(place);
  const double unit_ratio = ratio / rounded_factor(curves_[span].factors.high[0]);
  return std::log2(distance_by_parts(span, unit_ratio) / range_.speed(ratio));
}

/// In metres, for a grain in which K/Kc is `unit_ratio` under a factor of 1.
double SpanCurves::distance(std::size_t span, double unit_ratio) const {
  const Curve& curve = curves_[span];
  const double ratio = unit_ratio * rounded_factor(curve.factors.high[0]);
  const double speed = range_.speed(ratio);
  if (speed == 0) {
    return 0;
  }
  const auto cells = static_cast<double>(curve.cubics.size());
  const double at = std::clamp(range_.place_of(ratio, speed), 0.0, 1.0) * cells;
  const double cell = std::min(std::floor(at), cells - 1);
  const SpanCubic& cubic = curve.cubics[static_cast<std::size_t>(cell)];
  return cubic ? speed * std::exp2(cubic_at(*cubic, at - cell))
               : distance_by_parts(span, unit_ratio);
}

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

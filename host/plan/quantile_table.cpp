#include <array>
#include <cmath>
#include <numbers>

#include "fissura/physics/quantile.hpp"
#include "plan_tables.hpp"

namespace fissura {
namespace {

constexpr double float_step = 0x1p-23;

using Cubic = std::array<double, 4>;

double evaluate(const Cubic& c, double x) { return ((c[3] * x + c[2]) * x + c[1]) * x + c[0]; }

/// Fits the floats of one segment, numbered from its start, and halves any run that one cubic
/// does not fit. That finds jumps and corners without being told of them.
class SegmentFitter {
public:
  SegmentFitter(const ToughnessLaw& law, double unit, int segment)
      : law_(law), unit_(unit), upper_(segment >= QuantileGrid::per_tail) {
    const int within = segment % QuantileGrid::per_tail;
    octave_ = std::ldexp(1.0, within / QuantileGrid::per_octave - QuantileGrid::octaves - 1);
    mantissa_ =
        1 + static_cast<double>(within % QuantileGrid::per_octave) / QuantileGrid::per_octave;
  }

  void fit(int first, int last, std::vector<QuantilePiece>& pieces) const {
    const double from = first * float_step;
    const double width = (last - first) * float_step;
    const double at_first = toughness(from);
    const double at_last = toughness(from + width);
    Cubic cubic{at_first, 0, 0, 0};
    if (at_first != at_last) {
      cubic = interpolate(from, width, at_first, at_last);
      const double slope = std::abs(at_last - at_first) / width;
      const auto misses = [&](double share) {
        const double exact = toughness(from + share * width);
        return std::abs(evaluate(cubic, share * width) - exact) >
               1.5e-7 * exact + 2.5e-7 * slope + 1e-14;
      };
      if (last - first < 8 || misses(0.5) || misses(0.11) || misses(0.89)) {
        const int middle = (first + last) / 2;
        fit(first, middle, pieces);
        fit(middle + 1, last, pieces);
        return;
      }
    }
    const QuantileSegment rounded{static_cast<float>(cubic[0]), static_cast<float>(cubic[1]),
                                  static_cast<float>(cubic[2]), static_cast<float>(cubic[3])};
    const bool continues_a_flat = at_first == at_last && !pieces.empty() &&
                                  pieces.back().cubic.c0 == rounded.c0 &&
                                  pieces.back().cubic.c1 == 0 && pieces.back().cubic.c2 == 0;
    if (!continues_a_flat) {
      pieces.push_back({static_cast<float>(from), rounded});
    }
  }

private:
  [[nodiscard]] double toughness(double x) const {
    const double tail = octave_ * (mantissa_ + x);
    const double k = law_.quantile(upper_ ? Tails::from_above(tail) : Tails::from_below(tail));
    return std::min(k / unit_, 1e12);
  }

  /// Through both ends and the two inner points that make the error equally large in each gap.
  [[nodiscard]] Cubic interpolate(double from, double width, double at_first,
                                  double at_last) const {
    const double x1 = width * (1 - std::numbers::sqrt2 / 2);
    const double x2 = width - x1;
    const double y1 = toughness(from + x1);
    const double y2 = toughness(from + x2);
    const double d01 = (y1 - at_first) / x1;
    const double d12 = (y2 - y1) / (x2 - x1);
    const double d23 = (at_last - y2) / (width - x2);
    const double d012 = (d12 - d01) / x2;
    const double d0123 = ((d23 - d12) / (width - x1) - d012) / width;
    return {at_first, d01 - x1 * d012 + x1 * x2 * d0123, d012 - (x1 + x2) * d0123, d0123};
  }

  const ToughnessLaw& law_;
  double unit_;
  bool upper_;
  double octave_;
  double mantissa_;
};

} // namespace

QuantileTable build_quantile_table(const ToughnessLaw& law, double unit) {
  QuantileTable table;
  for (int segment = 0; segment < 2 * QuantileGrid::per_tail; ++segment) {
    std::vector<QuantilePiece> pieces;
    SegmentFitter(law, unit, segment).fit(0, (1 << QuantileGrid::shift) - 1, pieces);
    if (pieces.size() == 1) {
      table.segments.push_back(pieces[0].cubic);
      continue;
    }
    const auto first = static_cast<std::int32_t>(table.pieces.size());
    table.pieces.insert(table.pieces.end(), pieces.begin(), pieces.end());
    table.segments.push_back(
        {-1, static_cast<float>(first), static_cast<float>(table.pieces.size() - 1), 0});
  }
  return table;
}

} // namespace fissura

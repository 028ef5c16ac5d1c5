#include "toughness_curve.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace fissura::swarm {
namespace {

/// Works from the law's tails alone, since a quantile may cost a hundred of them.
class CurveWriter {
public:
  explicit CurveWriter(const ToughnessLaw& law) : law_(law), negligible_(1e-12 * law.median()) {}

  std::vector<Piece> write() {
    std::vector<double> marks = law_.landmarks();
    marks.push_back(law_.quantile(Tails::from_below(std::exp(lowest_odds))));
    std::ranges::sort(marks);
    marks.erase(std::unique(marks.begin(), marks.end()), marks.end());
    Point reached{marks[0], lowest_odds};
    for (const double mark : marks) {
      if (mark > reached.toughness) {
        const Point just_before = point_at(std::nextafter(mark, 0.0));
        fit(reached, just_before);
        reached = just_before;
      }
      const Point at_mark = point_at(mark);
      add_level({mark, reached.odds}, at_mark.odds);
      reached = at_mark;
    }
    add_level(reached, highest_odds);
    pieces_.push_back({highest_odds, marks.back(), 0, 0, 0});
    return std::move(pieces_);
  }

private:
  struct Point {
    double toughness, odds;
  };

  [[nodiscard]] Point point_at(double toughness) const {
    const Tails tails = law_.tails(toughness);
    return {toughness,
            std::clamp(std::log(tails.below) - std::log(tails.above), lowest_odds, highest_odds)};
  }

  void add(const Piece& piece, double end) {
    constexpr double narrowest = 1e-12;
    if (end - piece.start > narrowest && (pieces_.empty() || piece.start > pieces_.back().start)) {
      pieces_.push_back(piece);
    }
  }

  void add_level(const Point& from, double end) { add({from.odds, from.toughness, 0, 0, 0}, end); }

  /// Newton's cubic through four points, in powers of the odds past the first.
  static Piece through(const Point& p0, const Point& p1, const Point& p2, const Point& p3) {
    const double x1 = p1.odds - p0.odds;
    const double x2 = p2.odds - p0.odds;
    const double x3 = p3.odds - p0.odds;
    const double d01 = (p1.toughness - p0.toughness) / x1;
    const double d12 = (p2.toughness - p1.toughness) / (x2 - x1);
    const double d23 = (p3.toughness - p2.toughness) / (x3 - x2);
    const double d012 = (d12 - d01) / x2;
    const double d0123 = ((d23 - d12) / (x3 - x1) - d012) / x3;
    return {p0.odds, p0.toughness, d01 - x1 * d012 + x1 * x2 * d0123, d012 - (x1 + x2) * d0123,
            d0123};
  }

  void fit(const Point& from, const Point& to) {
    constexpr double rounding = 1e-13;
    const double nearest = std::min(std::abs(from.odds), std::abs(to.odds));
    const double tolerance = 1e-5 * std::max(1.0, nearest * nearest / 100);
    const double rise = to.toughness - from.toughness;
    const double width = to.odds - from.odds;
    if (width <= tolerance || rise <= rounding * to.toughness || to.toughness < negligible_) {
      add({from.odds, from.toughness, width > 0 ? rise / width : 0, 0, 0}, to.odds);
      return;
    }
    constexpr int parts = 6;
    std::array<Point, parts + 1> points{from};
    for (int part = 1; part < parts; ++part) {
      points[part] = point_at(from.toughness + rise * part / parts);
    }
    points[parts] = to;
    const Piece piece = through(points[0], points[2], points[4], points[6]);
    const auto fits = [&](int part) {
      const double slope = 2 * rise / parts / (points[part + 1].odds - points[part - 1].odds);
      const double miss = piece.after(points[part].odds - from.odds) - points[part].toughness;
      return std::abs(miss) <= tolerance * slope + rounding * to.toughness;
    };
    // Deflection makes the odds rise as a root from a corner, which leaves a wide gap untested.
    const auto fits_near_start = [&] {
      const Point near = point_at(from.toughness + rise / (parts * parts));
      const double slope = (points[1].toughness - from.toughness) / (points[1].odds - from.odds);
      return std::abs(piece.after(near.odds - from.odds) - near.toughness) <=
             tolerance * slope / 2 + rounding * to.toughness;
    };
    if (fits(1) && fits(3) && fits(5) && fits_near_start()) {
      add(piece, to.odds);
      return;
    }
    fit(from, points[3]);
    fit(points[3], to);
  }

  const ToughnessLaw& law_;
  double negligible_; ///< Any load breaks a grain as weak as this.
  std::vector<Piece> pieces_;
};

} // namespace

std::vector<Piece> toughness_curve(const ToughnessLaw& law) { return CurveWriter(law).write(); }

std::vector<Piece> spread_atoms(std::vector<Piece> curve) {
  constexpr double below_the_least = 0.95;
  double before = below_the_least * curve[0].c0;
  for (std::size_t index = 0; index + 1 < curve.size(); ++index) {
    Piece& piece = curve[index];
    const double width = curve[index + 1].start - piece.start;
    const double end = piece.after(width);
    if (end == piece.c0) {
      piece = {piece.start, before, (end - before) / width, 0, 0};
    }
    before = end;
  }
  return curve;
}

} // namespace fissura::swarm

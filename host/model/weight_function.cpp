#include "fissura/model/weight_function.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "checks.hpp"
#include "fissura/base/kinds.hpp"
#include "fissura/base/quadrature.hpp"
#include "fissura/base/require.hpp"
#include "ranges.hpp"

namespace fissura {
namespace {

using std::numbers::pi;
using std::numbers::sqrt2;

/// The edge crack's weight function is `sqrt(2/(pi a s)) (1 + first s + second s^2)`, with
/// s = 1 - x/a. Two handbook results for a strip in tension (Tada, Paris and Irwin) fix the terms:
/// its K, and its mouth opening, whose derivative in a is the weight at the mouth (Rice).
struct EdgeTerms {
  double first, second;

  explicit EdgeTerms(double depth_ratio) {
    double tension = 1.1215;
    double mouth = 2 * 1.4545;
    if (depth_ratio > 0) {
      const double angle = pi * depth_ratio / 2;
      const double cosine = std::cos(angle);
      const double sine = std::sin(angle);
      tension = std::sqrt(std::tan(angle) / angle) *
                (0.752 + 2.02 * depth_ratio + 0.37 * std::pow(1 - sine, 3)) / cosine;
      const double opening = (1.46 + 3.42 * (1 - cosine)) / (cosine * cosine);
      const double slope = (3.42 / cosine + 2 * opening) * sine / cosine;
      mouth = 2 * (opening + angle * slope);
    }
    const double sum = mouth / (tension * sqrt2) - 1;
    first = 3.75 * (tension * pi / sqrt2 - 2 - 0.4 * sum);
    second = sum - first;
  }
};

/// At the deepest point of a half-ellipse the bracket is `1 + root s^0.5 + 3 s + cube s^1.5` (Shen
/// and Glinka). Newman and Raju's equations for a wide plate, in tension and in bending, fix the
/// terms.
struct SurfaceTerms {
  double root, cube;

  SurfaceTerms(double depth_ratio, double aspect) {
    const double squared = depth_ratio * depth_ratio;
    const double tension =
        1.13 - 0.09 * aspect + (-0.54 + 0.89 / (0.2 + aspect)) * squared +
        (0.5 - 1 / (0.65 + aspect) + 14 * std::pow(1 - aspect, 24)) * squared * squared;
    const double g1 = -1.22 - 0.12 * aspect;
    const double g2 = 0.55 - 1.05 * std::pow(aspect, 0.75) + 0.47 * std::pow(aspect, 1.5);
    // Bending, which is (1 + g1 a/t + g2 (a/t)^2) times tension, less its uniform part leaves a
    // stress that falls from 1 at the mouth to 0 at the tip.
    const double falling = tension * (2 + g1 + g2 * depth_ratio) / 2;
    const double scale = pi / std::sqrt(2 * (1 + 1.464 * std::pow(aspect, 1.65)));
    root = scale * (4 * tension - 6 * falling) - 4.8;
    cube = 2 * (scale * tension - root - 4);
  }
};

/// K is `sqrt(pi a)` times the integral over the angle of stress times weight, with
/// x = a cos(angle), which removes the singularity at the tip.
class AngularWeight {
public:
  AngularWeight(const CrackGeometry& geometry, double length)
      : shape_(geometry.shape), ratio_(length / geometry.width), edge_(ratio_),
        surface_(ratio_, geometry.aspect) {}

  double operator()(double angle) const {
    switch (shape_) {
    case CrackShape::edge:
      return of_edge_crack(angle);
    case CrackShape::centre:
      return of_centre_crack(angle);
    case CrackShape::penny:
      return 2 / pi * std::cos(angle);
    case CrackShape::surface:
      return of_surface_crack(angle);
    }
    unknown_kind();
  }

private:
  [[nodiscard]] double of_edge_crack(double angle) const {
    const double s = 1 - std::cos(angle);
    return 2 / pi * std::cos(angle / 2) * (1 + s * (edge_.first + s * edge_.second));
  }

  [[nodiscard]] double of_surface_crack(double angle) const {
    const double root = sqrt2 * std::sin(angle / 2);
    return 2 / pi * std::cos(angle / 2) *
           (1 + root * (surface_.root + root * (3 + root * surface_.cube)));
  }

  [[nodiscard]] double of_centre_crack(double angle) const {
    if (ratio_ == 0) {
      return 2 / pi;
    }
    // A row of collinear cracks, with Tada's correction for free edges.
    const double tip = pi * ratio_;
    const double here = tip * std::cos(angle);
    const double row =
        std::sqrt(tip * std::tan(tip) / (std::sin(tip + here) * std::sin(tip - here)));
    return 2 / pi * std::sin(angle) * std::cos(here) * row *
           (1 + 0.297 * std::sin(angle) * (1 - std::cos(tip)));
  }

  CrackShape shape_;
  double ratio_;
  EdgeTerms edge_;
  SurfaceTerms surface_;
};

} // namespace

std::string_view name_of(CrackShape shape) {
  switch (shape) {
  case CrackShape::edge:
    return "edge";
  case CrackShape::centre:
    return "centre";
  case CrackShape::penny:
    return "penny";
  case CrackShape::surface:
    return "surface";
  }
  return {};
}

bool takes_width(CrackShape shape) {
  switch (shape) {
  case CrackShape::edge:
  case CrackShape::centre:
    return true;
  case CrackShape::penny:
  case CrackShape::surface:
    return false;
  }
  unknown_kind();
}

bool takes_aspect(CrackShape shape) { return starts_at_face(shape) && !takes_width(shape); }

bool starts_at_face(CrackShape shape) {
  switch (shape) {
  case CrackShape::edge:
  case CrackShape::surface:
    return true;
  case CrackShape::centre:
  case CrackShape::penny:
    return false;
  }
  unknown_kind();
}

double CrackGeometry::longest_crack() const {
  switch (shape) {
  case CrackShape::edge:
  case CrackShape::surface:
    return 0.8 * width;
  case CrackShape::centre:
  case CrackShape::penny:
    return 0.45 * width;
  }
  unknown_kind();
}

namespace {

/// For cracks up to `longest`.
void check_loading(const CrackGeometry& geometry, const Curve& stress, double longest) {
  check_curve("stress", stress, Ties::allowed);
  require_within("geometry.width", geometry.width, {bounds::positive.low, infinity, "above 0"});
  if (takes_aspect(geometry.shape)) {
    require_within("geometry.aspect", geometry.aspect, crack_aspects);
  } else {
    require(takes_width(geometry.shape) || std::isinf(geometry.width),
            "this shape is taken to lie in a large body; leave geometry.width infinite");
  }
  require_within("the crack's length", longest, bounds::any);
  constexpr double rounding = 1e-9;
  require(longest <= geometry.longest_crack() * (1 + rounding),
          "the weight function does not hold for so long a crack; keep within longest_crack()");
}

double weighted_stress(const CrackGeometry& geometry, const Curve& stress, double length) {
  static const std::vector<QuadraturePoint> wide = gauss_rule(16);
  static const std::vector<QuadraturePoint> narrow = gauss_rule(3);
  if (length <= 0) {
    return 0;
  }
  const AngularWeight weight(geometry, length);
  double sum = 0;
  double from = 0;
  double stress_from = stress.at(0);
  for (auto next =
           static_cast<std::size_t>(std::ranges::upper_bound(stress.x, 0.0) - stress.x.begin());
       from < length; ++next) {
    const bool inside = next < stress.x.size() && stress.x[next] <= length;
    const double to = inside ? stress.x[next] : length;
    const double stress_to = inside ? stress.y[next] : stress.at(length);
    if (to == from) { // A jump.
      stress_from = stress_to;
      continue;
    }
    const double low = std::acos(to / length);
    const double high = std::acos(from / length);
    sum += integrate(high - low < 0.05 ? narrow : wide, low, high, [&](double angle) {
      const double share = (length * std::cos(angle) - from) / (to - from);
      return std::lerp(stress_from, stress_to, std::clamp(share, 0.0, 1.0)) * weight(angle);
    });
    from = to;
    stress_from = stress_to;
  }
  return std::sqrt(pi * length) * sum;
}

} // namespace

double k_from_stress(const CrackGeometry& geometry, const Curve& stress, double length) {
  check_loading(geometry, stress, length);
  return weighted_stress(geometry, stress, length);
}

Curve tabulate_k(const CrackGeometry& geometry, const Curve& stress, double from, double to,
                 double finest) {
  check_loading(geometry, stress, to);
  require_within("from", from, bounds::any);
  require(from < to, "the table would end before it starts; give from below to");
  require_within("finest", finest, bounds::finite_positive);
  struct Point {
    double x, k;
  };
  const auto point_at = [&](double x) { return Point{x, weighted_stress(geometry, stress, x)}; };
  constexpr int intervals = 256;
  std::vector<double> lengths;
  for (int index = intervals; index > 0; --index) {
    lengths.push_back(std::lerp(from, to, static_cast<double>(index) / intervals));
  }
  // K has a cusp at a jump of the stress, and a thin layer could fall between the other points.
  for (std::size_t row = 1; row < stress.x.size(); ++row) {
    if (const double x = stress.x[row]; x == stress.x[row - 1] && x > from && x < to) {
      lengths.push_back(x);
    }
  }
  std::ranges::sort(lengths, std::greater());
  lengths.erase(std::unique(lengths.begin(), lengths.end()), lengths.end());
  std::vector<Point> ahead;
  double peak = 0;
  for (const double length : lengths) {
    ahead.push_back(point_at(length));
    peak = std::max(peak, std::abs(ahead.back().k));
  }
  Curve table{{from}, {point_at(from).k}};
  while (!ahead.empty()) {
    const Point next = ahead.back();
    if (next.x - table.x.back() > finest) {
      const Point middle = point_at((table.x.back() + next.x) / 2);
      if (std::abs(middle.k - (table.y.back() + next.k) / 2) >
          1e-6 * std::max(std::abs(middle.k), 0.05 * peak)) {
        ahead.push_back(middle);
        continue;
      }
    }
    table.x.push_back(next.x);
    table.y.push_back(next.k);
    ahead.pop_back();
  }
  return table;
}

} // namespace fissura

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "euler_rule.hpp"
#include "steady_problem.hpp"

namespace fissura {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A grain's transform is `base + part`, with a base of 1 if it is usually crossed in time and 0 if
/// not. The part is then small, and keeps the precision that a long product needs.
class GrainTransform {
public:
  GrainTransform(const SteadyProblem& problem, const EulerRule& rule, double length, double time)
      : law_(problem.law), rule_(rule),
        ratio_at_time_(problem.growth.crossable_ratio(length, time)),
        ratios_(rule.nodes.unaryExpr(
            [&](double u) { return problem.growth.crossable_ratio(length, u * time); })) {}

  [[nodiscard]] double crossed(double k) const { return law_.tails(k * ratio_at_time_).below; }
  [[nodiscard]] double base(double k) const { return crossed(k) > 0.5 ? 1 : 0; }

  VectorXd part(double k, double base) {
    const auto less_base = [&](double ratio) {
      const Tails tails = law_.tails(k * ratio);
      return base > 0 ? -tails.above : tails.below;
    };
    ++evaluations_;
    // The transform of a constant is that constant, so it need not go through the quadrature.
    const double constant = less_base(ratio_at_time_);
    VectorXd values =
        rule_.weights *
        ratios_.unaryExpr([&](double ratio) { return less_base(ratio) - constant; }).eval();
    values.head(rule_.terms).array() += constant;
    return values;
  }

  [[nodiscard]] std::size_t evaluations() const { return evaluations_; }

private:
  const ToughnessLaw& law_;
  const EulerRule& rule_;
  double ratio_at_time_;
  VectorXd ratios_;
  std::size_t evaluations_ = 0;
};

/// The transform as a Chebyshev series in K, on panels that are halved until the series converges.
/// Where it will not, or there are few grains, each is integrated directly.
class TransformTable {
public:
  TransformTable(GrainTransform& transform, std::vector<double> values) : transform_(transform) {
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    if (!values.empty()) {
      cover(values, 0);
    }
  }

  double look_up(double k, VectorXd& part) {
    const Panel& panel = *std::ranges::lower_bound(panels_, k, {}, &Panel::high);
    if (panel.series.size() == 0) {
      const double base = transform_.base(k);
      part = transform_.part(k, base);
      return base;
    }
    const double x = (2 * k - panel.low - panel.high) / (panel.high - panel.low);
    Eigen::Matrix<double, points, 1> chebyshev;
    chebyshev[0] = 1;
    chebyshev[1] = x;
    for (Index degree = 2; degree < points; ++degree) {
      chebyshev[degree] = 2 * x * chebyshev[degree - 1] - chebyshev[degree - 2];
    }
    part.noalias() = panel.series * chebyshev;
    return panel.base;
  }

private:
  static constexpr Index points = 14;

  struct Panel {
    double low, high, base;
    MatrixXd series;
  };

  void cover(std::span<const double> values, int depth) {
    Panel panel{values.front(), values.back(), transform_.base(values.front()), {}};
    if (values.size() <= 2 * points || depth > 24) {
      panels_.push_back(panel);
      return;
    }
    for (Index node = 0; node < points; ++node) {
      const double angle = std::numbers::pi * (static_cast<double>(node) + 0.5) / points;
      const VectorXd part =
          transform_.part(std::lerp(panel.low, panel.high, (1 + std::cos(angle)) / 2), panel.base);
      if (node == 0) {
        panel.series = MatrixXd::Zero(part.size(), points);
      }
      for (Index degree = 0; degree < points; ++degree) {
        panel.series.col(degree) += part * (std::cos(angle * static_cast<double>(degree)) *
                                            (degree == 0 ? 1.0 : 2.0) / points);
      }
    }
    if (panel.series.rightCols(2).cwiseAbs().maxCoeff() <= 2e-12 * transform_.crossed(panel.low)) {
      panels_.push_back(std::move(panel));
      return;
    }
    const double middle = (panel.low + panel.high) / 2;
    const auto lower =
        static_cast<std::size_t>(std::ranges::upper_bound(values, middle) - values.begin());
    cover(values.first(lower), depth + 1);
    cover(values.subspan(lower), depth + 1);
  }

  GrainTransform& transform_;
  std::vector<Panel> panels_;
};

} // namespace

Inverted invert_transform(const SteadyProblem& problem, std::size_t count, double time, int level) {
  const EulerRule& rule = euler_rule(level);
  const Grains& grains = problem.grains;
  GrainTransform whole(problem, rule, grains.size, time);
  GrainTransform last(problem, rule, grains.last_size, time);
  std::vector<double> values(count);
  for (std::size_t grain = 0; grain < count; ++grain) {
    values[grain] = problem.k(grain);
  }
  TransformTable table(whole, values);

  const Index terms = rule.terms;
  Eigen::ArrayXd real = Eigen::ArrayXd::Ones(terms);
  Eigen::ArrayXd imaginary = Eigen::ArrayXd::Zero(terms);
  Eigen::ArrayXd change(terms);
  VectorXd part;
  double base = 0;
  std::vector<double> reach(grains.edges.size(), 0.0);
  reach[0] = 1;
  for (std::size_t grain = 0; grain < count && std::abs(real[0]) > negligible_reach; ++grain) {
    if (grains.length(grain) != grains.size) {
      base = last.base(values[grain]);
      part = last.part(values[grain], base);
    } else if (grain == 0 || values[grain] != values[grain - 1]) {
      base = table.look_up(values[grain], part);
    }
    change = real * part.head(terms).array() - imaginary * part.tail(terms).array();
    imaginary =
        base * imaginary + (real * part.tail(terms).array() + imaginary * part.head(terms).array());
    real = base * real + change;
    reach[grain + 1] =
        (rule.inversion.head(terms).array() * real + rule.inversion.tail(terms).array() * imaginary)
            .sum();
  }
  return {reach, whole.evaluations()};
}

} // namespace fissura

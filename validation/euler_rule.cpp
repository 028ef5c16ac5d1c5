#include "euler_rule.hpp"

#include <array>
#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

#include "fissura/base/quadrature.hpp"

namespace fissura {
namespace {

struct Design {
  double damping; ///< Aliasing is exp(-damping); rounding is magnified by exp(damping / 2).
  int plain_terms;
  int averaged_terms;
  int panel_splits;
  int panel_nodes;
};

constexpr std::array<Design, 4> designs{
    {{21, 22, 14, 1, 10}, {23, 36, 18, 1, 14}, {22, 110, 24, 6, 10}, {23.5, 400, 30, 20, 10}}};

/// Panels in ln u, from u = 4 down to 4e-19. They widen as the weight, about u, dwindles.
constexpr std::array<double, 14> panel_widths{0.6, 0.6, 0.7, 0.8, 1.2, 1.6, 2.1,
                                              2.8, 3.5, 4.2, 5,   6,   7,   7.6};

std::complex<double> point(const Design& design, Eigen::Index term) {
  return {design.damping / 2, std::numbers::pi * static_cast<double>(term)};
}

Eigen::VectorXd lagrange_basis(const std::vector<QuadraturePoint>& nodes, double x) {
  Eigen::VectorXd basis = Eigen::VectorXd::Ones(static_cast<Eigen::Index>(nodes.size()));
  for (std::size_t own = 0; own < nodes.size(); ++own) {
    for (std::size_t other = 0; other < nodes.size(); ++other) {
      basis[static_cast<Eigen::Index>(own)] *=
          own == other ? 1 : (x - nodes[other].x) / (nodes[own].x - nodes[other].x);
    }
  }
  return basis;
}

void fill_panel(const Design& design, double low, double high, Eigen::Index column,
                EulerRule& rule) {
  static const std::vector<QuadraturePoint> fine = gauss_rule(20);
  const std::vector<QuadraturePoint> nodes = gauss_rule(design.panel_nodes);
  for (int node = 0; node < design.panel_nodes; ++node) {
    rule.nodes[column + node] =
        std::exp(std::lerp(low, high, nodes[static_cast<std::size_t>(node)].x));
  }
  const double radians = std::abs(point(design, rule.terms)) * std::exp(high) * (high - low);
  const int pieces = 1 + static_cast<int>(radians / 16 + (high - low) / 2);
  Eigen::VectorXd kernel(2 * rule.terms);
  for (int piece = 0; piece < pieces; ++piece) {
    for (const QuadraturePoint& at : fine) {
      const double x = (piece + at.x) / pieces;
      const double u = std::exp(std::lerp(low, high, x));
      for (Eigen::Index term = 0; term < rule.terms; ++term) {
        const std::complex<double> w = point(design, term);
        const std::complex<double> value =
            w * std::exp(-w * u) * (u * at.weight * (high - low) / pieces);
        kernel[term] = value.real();
        kernel[rule.terms + term] = value.imag();
      }
      rule.weights.middleCols(column, design.panel_nodes).noalias() +=
          kernel * lagrange_basis(nodes, x).transpose();
    }
  }
}

Eigen::VectorXd inversion_weights(const Design& design, Eigen::Index terms) {
  Eigen::VectorXd weights(2 * terms);
  double share = 1;
  double binomial = std::ldexp(1.0, -design.averaged_terms);
  for (Eigen::Index term = 0; term < terms; ++term) {
    if (const auto past = static_cast<double>(term - design.plain_terms); past > 0) {
      share -= binomial;
      binomial *= (design.averaged_terms - past + 1) / past;
    }
    const double sign = term == 0 ? 0.5 : term % 2 == 0 ? 1 : -1;
    const std::complex<double> weight = sign * share / point(design, term);
    weights[term] = weight.real();
    weights[terms + term] = -weight.imag();
  }
  // exp(damping / 2) is the true factor; this one also removes the aliasing of a constant.
  return weights * (2 * std::sinh(design.damping / 2));
}

EulerRule make_rule(const Design& design) {
  const Eigen::Index terms = design.plain_terms + design.averaged_terms + 1;
  const auto nodes =
      static_cast<Eigen::Index>(panel_widths.size()) * design.panel_splits * design.panel_nodes;
  EulerRule rule{terms, Eigen::VectorXd(nodes), Eigen::MatrixXd::Zero(2 * terms, nodes),
                 inversion_weights(design, terms)};
  double high = std::log(4.0);
  Eigen::Index column = 0;
  for (const double width : panel_widths) {
    for (int split = 0; split < design.panel_splits; ++split) {
      const double low = high - width / design.panel_splits;
      fill_panel(design, low, high, column, rule);
      column += design.panel_nodes;
      high = low;
    }
  }
  return rule;
}

template <std::size_t Level> const EulerRule& rule_at() {
  static const EulerRule rule = make_rule(designs[Level]);
  return rule;
}

} // namespace

const EulerRule& euler_rule(int level) {
  constexpr std::array rules{rule_at<0>, rule_at<1>, rule_at<2>, rule_at<3>};
  return rules.at(static_cast<std::size_t>(level))();
}

} // namespace fissura

#include "slow_weights.hpp"

#include <algorithm>

#include "fissura/solver/steady/turning_nodes.hpp"
#include "score_table.hpp"

namespace fissura {
namespace {

using PanelValues = std::array<double, ScoreGrid::nodes_in_panel>;

/// For each node, the product of `x - x_j` over the others.
PanelValues products_of_distances(double x) {
  const std::vector<QuadraturePoint>& nodes = ScoreGrid::panel_rule();
  PanelValues products{};
  double before = 1;
  for (std::size_t node = 0; node < products.size(); ++node) {
    products[node] = before;
    before *= x - nodes[node].x;
  }
  double after = 1;
  for (std::size_t node = products.size(); node-- > 0;) {
    products[node] *= after;
    after *= x - nodes[node].x;
  }
  return products;
}

/// Lagrange's polynomials, at a share of the panel.
PanelValues lagrange_basis(double x) {
  static const PanelValues at_own_node = [] {
    PanelValues own{};
    for (std::size_t node = 0; node < own.size(); ++node) {
      own[node] = products_of_distances(ScoreGrid::panel_rule()[node].x)[node];
    }
    return own;
  }();
  PanelValues basis = products_of_distances(x);
  std::ranges::transform(basis, at_own_node, basis.begin(), std::divides());
  return basis;
}

/// A listed law may cut a cell into many stretches, and those need few points each.
const std::vector<QuadraturePoint>& rule_for_share(double share_of_cell) {
  static const std::vector<QuadraturePoint> fine = gauss_rule(8);
  static const std::vector<QuadraturePoint> middling = gauss_rule(4);
  static const std::vector<QuadraturePoint> coarse = gauss_rule(2);
  constexpr double short_share = 0.1;
  if (share_of_cell > short_share) {
    return fine;
  }
  return share_of_cell > short_share * short_share ? middling : coarse;
}

/// `exp(-s time)`. Each term is the last one turned by a fixed angle, so those that are known give
/// as many again at each pass.
FISSURA_WIDE_TOO void transform_of_time(const Window& window, double time, Spectrum& terms) {
  terms.set(0, std::exp(-window.decay() * time));
  std::complex<double> turn = std::polar(1.0, -2 * std::numbers::pi * time / window.period());
  for (std::size_t known = 1; known < Spectrum::terms; known *= 2, turn *= turn) {
    const std::size_t more = std::min(known, Spectrum::terms - known);
    const double cosine = turn.real();
    const double sine = turn.imag();
#pragma omp simd
    for (std::size_t term = 0; term < more; ++term) {
      terms.real[known + term] = terms.real[term] * cosine - terms.imaginary[term] * sine;
      terms.imaginary[known + term] = terms.real[term] * sine + terms.imaginary[term] * cosine;
    }
  }
  for (std::size_t probe = 0; probe < Spectrum::probes.size(); ++probe) {
    terms.real[Spectrum::terms + probe] =
        std::exp(-Spectrum::probes[probe] * window.decay() * time);
  }
}

FISSURA_WIDE_TOO void share_out(const Spectrum& terms, double weight, const PanelValues& basis,
                                std::span<Spectrum> panel) {
  for (std::size_t node = 0; node < basis.size(); ++node) {
    panel[node].add(terms, weight * basis[node]);
  }
}

/// One panel of one grain.
struct SlowPanel {
  const SteadyProblem& problem;
  const Window& window;
  std::size_t grain;
  double low, high;
  std::span<Spectrum> weights;

  /// Between two lines of the rule.
  void add_cell(double from, double to) const {
    Spectrum terms;
    for (const ScoreTable::Piece& piece : problem.scores->pieces_in(from, to)) {
      const double start = std::max(from, piece.low);
      const double width = std::min(to, piece.high) - start;
      for (const QuadraturePoint& point : rule_for_share(width / (to - from))) {
        const double score = start + width * point.x;
        const double time = problem.growth.crossing_time(
            problem.grains.length(grain), problem.k(grain), piece.toughness_at(score));
        if (std::isfinite(time)) {
          transform_of_time(window, time, terms);
          share_out(terms, width * point.weight, lagrange_basis((score - low) / (high - low)),
                    weights);
        }
      }
    }
  }
};

} // namespace

std::vector<Spectrum> slow_weights(const SteadyProblem& problem, const Window& window,
                                   const CrossingRule& rule, std::size_t grain,
                                   const ScoreGrid& grid) {
  std::vector<Spectrum> weights(grid.scores.size() - grid.quick_nodes);
  if (weights.empty()) {
    return weights;
  }
  std::vector<double> lines;
  for (const double ratio : rule.ratios()) {
    lines.push_back(normal_score(problem.tails(problem.k(grain) * ratio)));
  }
  constexpr std::size_t nodes = ScoreGrid::nodes_in_panel;
  for (std::size_t index = 0; index + 1 < grid.slow_cuts.size(); ++index) {
    const SlowPanel panel{problem,
                          window,
                          grain,
                          grid.slow_cuts[index],
                          grid.slow_cuts[index + 1],
                          std::span(weights).subspan(index * nodes, nodes)};
    double from = panel.low;
    for (const double line : lines) {
      if (line > from && line < panel.high) {
        panel.add_cell(from, line);
        from = line;
      }
    }
    panel.add_cell(from, panel.high);
  }
  return weights;
}

} // namespace fissura

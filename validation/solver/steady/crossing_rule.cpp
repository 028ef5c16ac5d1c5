#include "crossing_rule.hpp"

#include <algorithm>

#include "fissura/base/quadrature.hpp"

namespace fissura {
namespace {

std::vector<double> lines_of(const Window& window, std::size_t terms) {
  const double cell = 1.5 * window.period() / static_cast<double>(terms);
  std::vector<double> times;
  // Times span many decades below the first cell, and matter less and less.
  for (const double share : {1e-14, 1e-12, 1e-10, 1e-8, 3e-7, 1e-5, 2e-4, 2e-3, 0.015, 0.08, 0.3}) {
    times.push_back(share * cell);
  }
  for (int line = 1; line * cell < window.extent(); ++line) {
    times.push_back(line * cell);
  }
  times.push_back(window.extent());
  return times;
}

} // namespace

CrossingRule::CrossingRule(const SteadyProblem& problem, const Window& window, double length,
                           std::size_t terms)
    : CrossingRule(problem, length, lines_of(window, terms)) {}

CrossingRule::CrossingRule(const SteadyProblem& problem, double length,
                           const std::vector<double>& times)
    : problem_(problem), length_(length) {
  const double highest = problem.growth.crossable_ratio(length, times.back());
  ratios_ = {1, highest};
  if (!problem.table->pieces().empty()) {
    for (const double time : times) {
      ratios_.push_back(problem.growth.crossable_ratio(length, time));
    }
    for (const double ratio : problem.growth.ratios) {
      ratios_.push_back(std::clamp(1 / ratio, 1.0, highest));
    }
  }
  std::ranges::sort(ratios_);
  ratios_.erase(std::unique(ratios_.begin(), ratios_.end()), ratios_.end());
}

void CrossingRule::add_stretch(CrossingLaw& law, const ToughnessTable::Piece& piece, double k,
                               double from, double to) const {
  static const std::vector<QuadraturePoint> fine = gauss_rule(8);
  static const std::vector<QuadraturePoint> coarse = gauss_rule(2);
  const bool slight = piece.upper && piece.mass < 1e-15;
  for (const QuadraturePoint& point : slight ? coarse : fine) {
    const double toughness = std::lerp(from, to, point.x);
    const double time = problem_.growth.crossing_time(length_, k, toughness);
    if (std::isfinite(time)) {
      law.times.push_back(time);
      law.probabilities.push_back(point.weight * (to - from) * piece.density(toughness));
    }
  }
}

CrossingLaw CrossingRule::at(double k) const {
  const ToughnessTable& table = *problem_.table;
  const double toughest = k * ratios_.back();
  CrossingLaw law{table.tails(k).below, table.tails(toughest).above};
  for (const ToughnessAtom& atom : table.atoms()) {
    if (atom.value > k && atom.value <= toughest) {
      law.times.push_back(problem_.growth.crossing_time(length_, k, atom.value));
      law.probabilities.push_back(atom.probability);
    }
  }
  std::size_t line = 0;
  for (const ToughnessTable::Piece& piece : table.pieces()) {
    const double end = std::min(piece.high, toughest);
    for (double from = std::max(piece.low, k); from < end;) {
      while (k * ratios_[line] <= from) {
        ++line;
      }
      const double to = std::min(end, k * ratios_[line]);
      add_stretch(law, piece, k, from, to);
      from = to;
    }
  }
  return law;
}

} // namespace fissura

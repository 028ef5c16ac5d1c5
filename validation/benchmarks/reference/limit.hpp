// Brackets on the highest toughness with which a grain is left by a deadline. Draws are made
// between outer brackets and then tested, so a loose bracket adds variance and never bias.
#pragma once

#include "service.hpp"

namespace reference {

struct Bracket {
  double low = 0, high = 0; ///< Toughness over the grain's K.
  double low_share = 0, high_share = 1;

  double doubt() const { return high_share - low_share; }
};

class Limit {
public:
  /// The ends of `guess`, from a like grain, are tried first.
  Limit(Problem& problem, const Grain& grain, double arrival, double deadline, const Bracket& guess)
      : problem_(problem), grain_(grain), arrival_(arrival), deadline_(deadline),
        k_(std::max(std::abs(grain.total_k()), 1e-9)) {
    const Reals& values = problem.toughness.values;
    found = {values.front() * (1 - margin) / k_, values.back() * (1 + margin) / k_};
    probe(guess.low);
    probe(guess.high);
    if (found.low_share == 0)
      probe(values.front() * (1 - margin / 2) / k_);
  }

  /// False once the bracket can be made no narrower.
  bool halve() {
    if (found.doubt() <= 0 || found.high - found.low < 1e-14 * found.high)
      return false;
    probe((found.low + found.high) / 2);
    return true;
  }

  void narrow(double tolerance) {
    while (found.doubt() > tolerance * found.high_share && found.high_share > least_share &&
           halve()) {
    }
  }

  Bracket found;

private:
  static constexpr double margin = 1e-12, least_share = 1e-30;

  void probe(double ratio) {
    if (ratio <= found.low || ratio >= found.high)
      return;
    if (problem_.service.exit(grain_, ratio * k_, arrival_, deadline_) <= deadline_) {
      found.low = ratio;
      found.low_share = problem_.toughness.at_most(ratio * k_);
    } else {
      found.high = ratio;
      found.high_share = problem_.toughness.below(ratio * k_);
    }
  }

  Problem& problem_;
  Grain grain_;
  double arrival_, deadline_, k_;
};

/// Narrows two limits until the share of grains between them is well known.
inline void separate(Limit& lower, Limit& upper) {
  for (bool moved = true; moved && upper.found.high_share > 1e-30;) {
    const double between = std::max(upper.found.low_share - lower.found.high_share, 0.0);
    moved = lower.found.doubt() > 1e-3 * between && lower.halve();
    moved |= upper.found.doubt() > 1e-2 * between && upper.halve();
  }
}

/// Cuts of a range of quantiles, finest among the weakest grains.
constexpr std::array cuts{0.0, 1e-9, 1e-7, 1e-5, 1e-4, 1e-3, 4e-3, 0.015, 0.04, 0.1,
                          0.2, 0.35, 0.5,  0.65, 0.8,  0.9,  0.96, 0.99,  1.0};
constexpr std::size_t slices = cuts.size() - 1;

} // namespace reference

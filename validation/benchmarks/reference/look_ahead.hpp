// A rough chance of failing within a window of time, from each edge and time of arrival, by
// recursion backwards on a coarse grid. It only steers the particles, so its errors cause no bias.
#pragma once

#include <numeric>

#include "limit.hpp"

namespace reference {

/// Failure counts if it comes after `opens` and by `closes`. `opens` is negative, or a test's end.
struct Window {
  double opens, closes;
};

/// A survivor that fails soon after a test was all but through at its end. So the exits in the last
/// hundredth of the time left in the test are cut into decades, each a slice of its own.
constexpr std::size_t late_slices = 11, all_slices = 2 * slices + late_slices;

inline double late_cut(double arrival, double opens, std::size_t cut) {
  const double share = cut < late_slices ? std::pow(0.1, static_cast<double>(cut + 2)) : 0;
  return opens - share * (opens - arrival);
}

/// How to draw the toughness of one grain, for arrivals from one node of time to the next.
struct Advice {
  Bracket by_opening, by_closing;
  /// Running chances of each slice: of the grains left well before the window opens, within it, and
  /// just before it.
  std::array<float, all_slices + 1> chances{};
  double grains_per_cell = 1; ///< Among Poisson grains, on the way to failure.
};

class LookAhead {
public:
  LookAhead(Problem& problem, Window window, int even_nodes) : problem_(problem), window_(window) {
    if (window.opens > 0) {
      for (int third = 4; third < 36; third += third < 21 ? 1 : 3)
        times_.push_back(window.opens * (1 - std::pow(0.1, third / 3.0)));
      add_nodes(0, window.opens, even_nodes);
    }
    add_nodes(window.opens > 0 ? std::nextafter(window.opens, never) : 0, window.closes,
              even_nodes);
    const std::size_t cells = problem.path.cells();
    log_chances_.assign(cells + 1, Reals(times_.size(), log_nothing));
    advice_.assign(cells, std::vector<Advice>(times_.size()));
    hardest_.assign(times_.size(), 1);
    for (std::size_t node = 0; node < times_.size(); ++node)
      if (times_[node] > window.opens)
        log_chances_[cells][node] = 0;
    for (std::size_t cell = cells; cell-- > 0;)
      step_back(cell);
  }

  double chance(std::size_t edge, double time) const { return read(log_chances_[edge], time); }
  const Advice& advice(std::size_t cell, double time) const {
    return advice_[cell][interval_of(times_, time)];
  }

private:
  static constexpr double log_nothing = -600;
  static constexpr double even_share = 0.06; ///< Of the draws, spread whatever the look-ahead.
  static constexpr int most_grains_in_cell = 4;

  struct Move {
    double share = 0, exit = never;
  };
  using Moves = std::array<Move, all_slices>;

  void add_nodes(double from, double to, int even_nodes) {
    const double spacing = (to - from) / even_nodes;
    for (int node = 0; node < even_nodes; ++node)
      times_.push_back(from + node * spacing);
    for (const double share : {0.5, 0.2, 0.05, 1e-2, 1e-3, 1e-5, 1e-8, 0.0})
      times_.push_back(to - share * spacing);
    for (const double share : {0.3, 0.03, 1e-3})
      times_.push_back(from + share * spacing);
    for (const Block& block : problem_.service.blocks())
      if (block.start > from && block.start < to)
        times_.push_back(block.start);
    std::ranges::sort(times_);
    times_.erase(std::unique(times_.begin(), times_.end()), times_.end());
  }

  double read(const Reals& logs, double time) const {
    if (time > window_.closes)
      return 0;
    const std::size_t node = interval_of(times_, time);
    const double along = (time - times_[node]) / (times_[node + 1] - times_[node]);
    const double before = logs[node], after = logs[node + 1];
    if (before <= log_nothing)
      return after <= log_nothing ? 0 : std::exp(after) * along;
    if (after <= log_nothing)
      return std::exp(before) * std::pow(1 - along, 4);
    return std::exp(before + along * (after - before));
  }

  static double log_of(double chance) { return chance > 1e-250 ? std::log(chance) : log_nothing; }

  Moves find_moves(const Grain& grain, double time, Advice& advice) {
    Limit closing(problem_, grain, time, window_.closes, advice.by_closing);
    closing.narrow(2e-3);
    Moves moves;
    const auto fill = [&](std::size_t first, double low, double high) {
      for (std::size_t slice = 0; slice < slices && high > low; ++slice) {
        const double share = low + (high - low) * (cuts[slice] + cuts[slice + 1]) / 2;
        moves[first + slice] = {
            (high - low) * (cuts[slice + 1] - cuts[slice]),
            problem_.service.exit(grain, problem_.toughness.quantile(share), time, window_.closes)};
      }
    };
    if (time <= window_.opens) {
      Limit opening(problem_, grain, time, window_.opens, advice.by_opening);
      opening.narrow(2e-3);
      separate(opening, closing);
      advice.by_opening = opening.found;
      fill(0, 0, opening.found.low_share);
      fill(slices, opening.found.high_share, closing.found.low_share);
      fill_late(grain, time, opening, moves);
    } else {
      fill(slices, 0, closing.found.low_share);
    }
    advice.by_closing = closing.found;
    return moves;
  }

  /// Takes the exits to be spread evenly over the last of the time.
  void fill_late(const Grain& grain, double time, Limit& opening, Moves& moves) {
    const auto cut = [&](std::size_t index) { return late_cut(time, window_.opens, index); };
    if (cut(0) >= window_.opens)
      return;
    Limit first(problem_, grain, time, cut(0), {opening.found.low * 0.99, opening.found.high});
    separate(first, opening);
    const double density =
        std::max(opening.found.low_share - first.found.high_share, 0.0) / (window_.opens - cut(0));
    for (std::size_t late = 0; late < late_slices; ++late)
      moves[2 * slices + late] = {density * (cut(late + 1) - cut(late)),
                                  (cut(late) + cut(late + 1)) / 2};
  }

  /// The part of the draws that a slice gets whatever the look-ahead says, before it is scaled.
  static double guard(std::size_t slice, bool early) {
    if (slice >= 2 * slices)
      return early ? 0.04 : 0;
    const double share = cuts[slice % slices + 1] - cuts[slice % slices] + 0.2 / slices;
    if (slice < slices)
      return early ? share : 0;
    return early ? 0.3 * share : share;
  }

  /// Sets the chances of the slices, and returns the chance of failing from before the grain.
  double advise(const Moves& moves, const Reals& ahead, bool early, Advice& advice) const {
    std::array<double, all_slices> gains{};
    for (std::size_t slice = 0; slice < gains.size(); ++slice)
      if (moves[slice].share > 0)
        gains[slice] = moves[slice].share * read(ahead, moves[slice].exit);
    const double total = std::accumulate(gains.begin(), gains.end(), 0.0);
    std::array<double, all_slices + 1> running{};
    for (std::size_t slice = 0; slice < gains.size(); ++slice) {
      running[slice + 1] = running[slice] + (total > 1e-290 ? gains[slice] / total : 0) +
                           even_share * problem_.path.caution() * guard(slice, early);
    }
    for (std::size_t slice = 0; slice < gains.size(); ++slice)
      advice.chances[slice + 1] = static_cast<float>(running[slice + 1] / running.back());
    return total;
  }

  void step_back(std::size_t cell) {
    const Grain grain = problem_.path.grain(static_cast<double>(cell), 1);
    const bool last = cell + 1 == advice_.size();
    if (!last)
      advice_[cell] = advice_[cell + 1];
    std::vector<Moves> moves;
    for (std::size_t node = 0; node < times_.size(); ++node) {
      Advice& advice = advice_[cell][node];
      moves.push_back(find_moves(grain, times_[node], advice));
      log_chances_[cell][node] = log_of(
          advise(moves.back(), log_chances_[cell + 1], times_[node] <= window_.opens, advice));
    }
    if (problem_.path.poisson)
      mix_counts(cell, moves, last);
  }

  /// A cell holds a Poisson count of grains, but some grain must hold the hardest point ahead.
  void mix_counts(std::size_t cell, const std::vector<Moves>& moves, bool last) {
    Reals term = log_chances_[cell + 1], sums(times_.size()), counts(times_.size());
    for (int count = 0; count <= most_grains_in_cell; ++count) {
      Reals next(times_.size());
      for (std::size_t node = 0; node < times_.size(); ++node) {
        const double part = term[node] > log_nothing ? std::exp(term[node] - 1) : 0;
        sums[node] += part;
        counts[node] += count * part;
        double chance = 0;
        for (const Move& move : moves[node])
          if (move.share > 0)
            chance += move.share * read(term, move.exit);
        next[node] = log_of(chance / (count + 1));
      }
      term = next;
    }
    for (std::size_t node = 0; node < times_.size(); ++node) {
      Advice& advice = advice_[cell][node];
      const double crossable = std::max(advice.by_closing.high_share, 1e-30);
      const double harder = std::min(crossable / hardest_[node], 1.0);
      hardest_[node] *= harder;
      if (!last)
        log_chances_[cell][node] = log_of(sums[node] * harder);
      advice.grains_per_cell = sums[node] > 1e-290 ? counts[node] / sums[node] : 1;
    }
  }

  Problem& problem_;
  Window window_;
  Reals times_, hardest_;
  std::vector<Reals> log_chances_;
  std::vector<std::vector<Advice>> advice_;
};

} // namespace reference

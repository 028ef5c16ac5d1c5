#include "uncertainty_scores.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "fissura/base/require.hpp"

namespace fissura {
namespace {

/// Moves a share to the same place in another of equal cells, which keeps it uniform.
double in_other_cell(double share, const std::vector<std::size_t>& moves) {
  if (moves.empty()) {
    return share;
  }
  constexpr double margin = 1e-6; // Keeps rounding from leaving the cell.
  const auto cells = static_cast<double>(moves.size());
  const double cell = std::min(std::floor(share * cells), cells - 1);
  const double within = std::clamp(share * cells - cell, margin, 1 - margin);
  return (static_cast<double>(moves[static_cast<std::size_t>(cell)]) + within) / cells;
}

} // namespace

double chance_below(double score) { return std::erfc(-score / std::numbers::sqrt2) / 2; }

std::vector<double> row_of_draws(const UncertainInput& input, std::size_t row) {
  return input.draw((static_cast<double>(row) + 0.5) / static_cast<double>(input.rows));
}

InputScores::InputScores(const std::vector<UncertainInput>& inputs)
    : inputs_(inputs), row_at_(inputs.size()), place_of_(inputs.size()) {}

std::vector<double> InputScores::checked_draw(std::size_t input, double share) const {
  std::vector<double> values = inputs_[input].draw(share);
  require_size("a draw", values.size(), inputs_[input].keys.size(), "key");
  return values;
}

InputValues InputScores::drawn_at(const std::vector<double>& shares) const {
  InputValues all;
  for (std::size_t input = 0; input < inputs_.size(); ++input) {
    all.push_back(checked_draw(input, shares[input]));
  }
  return all;
}

Scores InputScores::scores_of(const std::vector<double>& shares) const {
  Scores scores;
  for (std::size_t input = 0; input < inputs_.size(); ++input) {
    scores.push_back(standard_normal_quantile(in_other_cell(shares[input], place_of_[input])));
  }
  return scores;
}

std::vector<double> InputScores::value(std::size_t input, double score) const {
  const double share = chance_below(std::clamp(score, -widest_score, widest_score));
  return checked_draw(input, in_other_cell(share, row_at_[input]));
}

InputValues InputScores::values(const Scores& scores) const {
  InputValues all;
  for (std::size_t input = 0; input < inputs_.size(); ++input) {
    all.push_back(value(input, scores[input]));
  }
  return all;
}

void InputScores::order_rows(std::size_t input,
                             const std::function<double(const std::vector<double>&)>& rank) {
  std::vector<double> ranks(inputs_[input].rows);
  for (std::size_t row = 0; row < ranks.size(); ++row) {
    ranks[row] = rank(row_of_draws(inputs_[input], row));
  }
  std::vector<std::size_t>& rows = row_at_[input];
  rows.resize(ranks.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return ranks[row]; });
  place_of_[input].resize(rows.size());
  for (std::size_t place = 0; place < rows.size(); ++place) {
    place_of_[input][rows[place]] = place;
  }
}

double InputScores::chance_beyond_reach() const {
  constexpr double levelled_off = 1e-4; // Of the way from the median, in the last unit of score.
  double chance = 0;
  for (std::size_t input = 0; input < inputs_.size(); ++input) {
    for (const double side : {-1.0, 1.0}) {
      const auto at = [&](double score) { return value(input, side * score)[0]; };
      const double last = at(widest_score);
      if (std::abs(last - at(widest_score - 1)) > levelled_off * std::abs(last - at(0))) {
        chance += chance_below(-widest_score);
      }
    }
  }
  return chance;
}

} // namespace fissura

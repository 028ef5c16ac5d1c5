#pragma once

#include <functional>
#include <vector>

#include "uncertainty_parts.hpp"

namespace fissura {

/// For each input, the standard normal variable of which it is a function.
using Scores = std::vector<double>;

/// Beyond this a probability can no longer be told from 1, so no input goes further.
inline constexpr double widest_score = 8;

/// The chance of a standard normal variable below the score.
double chance_below(double score);

/// The values of the inputs at their scores.
class InputScores {
public:
  explicit InputScores(const std::vector<UncertainInput>& inputs);

  /// At a point of the unit cube, as `UncertainInput::draw` has them.
  [[nodiscard]] InputValues drawn_at(const std::vector<double>& shares) const;
  /// The scores that give those same values.
  [[nodiscard]] Scores scores_of(const std::vector<double>& shares) const;
  [[nodiscard]] std::vector<double> value(std::size_t input, double score) const;
  [[nodiscard]] InputValues values(const Scores& scores) const;

  /// Makes a table's score rise with `rank`, a function of its row.
  void order_rows(std::size_t input, const std::function<double(const std::vector<double>&)>& rank);

  /// The chance that an input lies beyond the widest score, and has other values there.
  [[nodiscard]] double chance_beyond_reach() const;

private:
  [[nodiscard]] std::vector<double> checked_draw(std::size_t input, double share) const;

  const std::vector<UncertainInput>& inputs_;
  std::vector<std::vector<std::size_t>> row_at_, place_of_; ///< By input; empty if not reordered.
};

/// Of a table of draws.
std::vector<double> row_of_draws(const UncertainInput& input, std::size_t row);

} // namespace fissura

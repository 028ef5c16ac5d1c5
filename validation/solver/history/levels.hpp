#pragma once

#include <cmath>
#include <vector>

#include "blending.hpp"
#include "chain_pass.hpp"

namespace fissura {

/// A value of a `ChainPass`, with estimates of its errors.
struct Judged {
  double value;
  double grid_error;  ///< What a finer level would lessen,
  double other_error; ///< and what it hardly would.

  [[nodiscard]] double error() const { return grid_error + other_error; }
};

/// Passes of one chain at rising levels, and what their differences say.
class Levels {
public:
  /// `sought` is the index of the value that matters most.
  Levels(const Chain& chain, std::size_t sought);

  /// Whether there are enough for `judged`.
  [[nodiscard]] bool can_judge() const;
  [[nodiscard]] bool can_refine() const;
  /// Adds the next level.
  void refine();
  /// In couplings, what all the passes will have taken after the next, if the trend goes on.
  [[nodiscard]] double work_after_next() const;
  [[nodiscard]] Judged judged(std::size_t index) const;

private:
  /// Counted back from the latest pass.
  [[nodiscard]] double value(std::size_t index, std::size_t back) const {
    return passes_[passes_.size() - 1 - back][index];
  }
  [[nodiscard]] double error_from_changes(std::size_t index) const;
  [[nodiscard]] double least_error(std::size_t index) const;
  [[nodiscard]] double grid_error(std::size_t index) const;
  [[nodiscard]] double blend_error(std::size_t index) const;
  [[nodiscard]] double order_error(std::size_t index) const;
  [[nodiscard]] bool is_steep() const;
  void find_sensitivities(const TimeGrid& grid, int level);

  const Chain& chain_;
  std::size_t sought_;
  bool has_atoms_, is_listed_;
  std::vector<PerLoad> sample_;
  Blending blending_;
  TimeGrid::Spacing spacing_ = TimeGrid::Spacing::plain;
  std::vector<std::vector<double>> passes_;
  std::vector<double> works_; ///< By level.

  // These are for a timeline that is blended.
  double time_saved_ = 0;
  std::vector<double> sensitivities_; ///< By index, of ln(value) to ln(speed).
  double when_sensed_ = NAN;          ///< The value sought, in the pass that they belong to.
  double slowed_ = 0;                 ///< The logarithm of the slowing that gave them.
};

} // namespace fissura

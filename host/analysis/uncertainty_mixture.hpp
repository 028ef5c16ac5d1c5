#pragma once

#include <vector>

#include "uncertainty_peaks.hpp"

namespace fissura {

/// A law to sample by importance: unit normal laws centred on the peaks of failure.
class PeakMixture {
public:
  /// A peak, whose scores are those of some of the inputs. The others stay as they are.
  struct Centre {
    std::vector<std::size_t> inputs;
    FailurePeak peak;
  };

  /// Each call gets an equal part of the draws, which its peaks share by their heights.
  void add(const std::vector<Centre>& centres);

  /// How many calls added a peak.
  [[nodiscard]] std::size_t aims() const { return aims_; }
  /// Whether plain draws would seldom come near some peak that matters.
  [[nodiscard]] bool is_needed() const;

  /// From a point of the unit cube: a coordinate to choose the peak, and one for each input.
  [[nodiscard]] Scores draw(const std::vector<double>& point) const;
  /// Over the density of the inputs' own law.
  [[nodiscard]] double relative_density(const Scores& scores) const;

private:
  std::vector<Centre> centres_;
  std::vector<double> shares_; ///< They add up to `aims_`.
  std::size_t aims_ = 0;
};

} // namespace fissura

#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "fissura/part/flaw_population.hpp"

namespace fissura {

/// The flaws of one direction at one point, and how many they stand for.
struct SampledFlaw {
  double weight;
  std::vector<double> stresses; ///< By step.
  std::size_t direction;        ///< Its place among the sample's `directions`.
};

struct SampledPoint {
  std::vector<double> temperatures; ///< By step.
  std::vector<SampledFlaw> flaws;
  /// Where the steps are mixes of loads: the stress of each load, in the axes of the directions.
  std::array<Tensor, limits::loads> loads{};
};

/// The steps from `first` on come `repeats` times in all. The first period starts at `start`, and
/// ends with the last step.
struct StepCycle {
  std::size_t first = 0;
  double start = 0;
  std::uint64_t repeats = 1;
};

/// Flaws that stand for a whole population, to be followed through the steps of a field.
struct FlawSample {
  const FlawPopulation* population;
  FlawStresses directions;
  std::vector<double> step_times;
  StepCycle cycle;
  std::vector<SampledPoint> points{};

  /// With `since`, only what is added after that.
  [[nodiscard]] std::vector<double> risks_by(const std::vector<double>& times,
                                             std::optional<double> since) const;
};

/// Sums what `add` gives for each share of some work, which it gets by its number and their count.
/// The shares are fixed, so that threads do not change the sums.
std::vector<double>
sum_in_shares(std::size_t size,
              const std::function<void(std::size_t, std::size_t, std::vector<double>&)>& add);

/// What a flaw adds to a risk as the rank that it needs rises. Rounding adds nothing.
inline double rise_of_rank(double before, double rank) {
  constexpr double rounding = 1e-12;
  return rank > before * (1 + rounding) ? rank - before : 0;
}

/// Into how many parts the time between two steps is cut, so that the law changes little in each.
int parts_between(const WeibullLaw& law, double one_temperature, double other_temperature);

} // namespace fissura

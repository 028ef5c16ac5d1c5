#pragma once

#include <optional>
#include <vector>

#include "fissura/part/flaw_population.hpp"

namespace fissura {

/// The flaws of one direction at one point, and how many they stand for.
struct SampledFlaw {
  double weight;
  std::vector<double> stresses; ///< By step.
};

struct SampledPoint {
  std::vector<double> temperatures; ///< By step.
  std::vector<SampledFlaw> flaws;
};

/// Flaws that stand for a whole population, to be followed through the steps of a field.
struct FlawSample {
  const FlawPopulation* population;
  FlawStresses directions;
  std::vector<double> step_times;
  std::vector<SampledPoint> points{};

  /// With `since`, only what is added after that.
  [[nodiscard]] std::vector<double> risks_by(const std::vector<double>& times,
                                             std::optional<double> since) const;
};

/// Into how many parts the time between two steps is cut, so that the law changes little in each.
int parts_between(const WeibullLaw& law, double one_temperature, double other_temperature);

} // namespace fissura

#pragma once

#include <map>
#include <optional>
#include <vector>

#include "flaw_population.hpp"

namespace fissura {

/// Every point of one population of flaws at every step of a field, for loads that do not merely
/// scale. It takes 32 bytes for each.
class StepHistories {
public:
  explicit StepHistories(const FlawPopulation& flaws) : flaws_(flaws) {}

  void add(const FieldPoint& point);
  /// Once, after the last point. Throws InputError if the steps make no history.
  void close(const OwnSteps& steps);

  [[nodiscard]] const std::vector<double>& times() const { return times_; }
  /// For each step as the file has it: its risk of fast fracture.
  [[nodiscard]] std::vector<double> step_risks() const;
  [[nodiscard]] std::vector<double> risks_by(const std::vector<double>& times,
                                             std::optional<double> since) const;

private:
  struct State {
    std::array<float, 6> tensor{}; ///< On a face, in axes that lie in it.
    float temperature = 0, volume = 0;
  };
  struct Step {
    std::size_t arrival = 0;
    double risk = 0;
    std::size_t points = 0;
    std::vector<State> states;
  };
  class PointRisk;

  const FlawPopulation& flaws_;
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::size_t> indices_;
  std::map<std::pair<StepOrder, double>, Step> steps_;
  std::vector<double> times_;
  bool lacks_tensors_ = false;
};

} // namespace fissura

#pragma once

#include <mutex>

#include "fissura/base/progress.hpp"
#include "uncertainty_scores.hpp"

// The stages of `propagate_uncertainty`, and what they share.

namespace fissura {

using SolvingProgress = std::function<void(std::uint64_t, std::uint64_t)>;

/// Counts the solutions from any thread, and reports them as progress.
class SolutionCount {
public:
  SolutionCount(std::uint64_t planned, const SolvingProgress& progress)
      : planned_(planned), progress_(progress), task_("solving draws", planned) {}

  /// For one of the plan.
  void add(bool rough);
  /// For one whose need could not be foreseen.
  void add_unplanned();
  void finish(Uncertainty& result);

private:
  void report(std::uint64_t done);

  std::uint64_t planned_;
  const SolvingProgress& progress_;
  Task task_;
  std::mutex mutex_;
  std::size_t solved_ = 0, unplanned_ = 0, rough_ = 0;
};

/// A point of a design, and what was found there.
struct SolvedDraw {
  InputValues values;
  std::vector<Estimate> failures; ///< At `Study::times`.
  double weight = 1;
};

struct Study {
  const UncertaintyCase& problem;
  const DrawnScenarios& scenarios;
  InputScores& scores;
  SolutionCount& count;
  std::vector<double> times; ///< Of observation, and then that of the ranking.
  /// Sobol's design: a coordinate for each input, and then those of the second set.
  std::vector<std::vector<double>> points;
  std::vector<SolvedDraw> plain; ///< At the first set.

  [[nodiscard]] std::uint64_t seed_of(std::size_t draw) const {
    constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
    return problem.seed + golden_ratio * (draw + 1);
  }
  /// At the time of the ranking. Throws InputError if the values make no scenario.
  [[nodiscard]] Estimate close_failure(const InputValues& values) const;
};

/// What the search for failure adds to the ranking of the inputs.
struct TailFindings {
  Scores likeliest;       ///< At the time of the ranking; empty if nothing fails.
  double mean_square = 0; ///< Of the failure probability then.
};

/// Sets the means and the weights, and adds the draws that were made by importance.
TailFindings find_means(Study& study, Uncertainty& result);

/// Sets the inputs of the result.
void rank_inputs(const Study& study, const TailFindings& tail, Uncertainty& result);

/// Orders the rows of each table of draws by their effect on failure, so that a high score means a
/// weak part.
void order_tables(Study& study);

} // namespace fissura

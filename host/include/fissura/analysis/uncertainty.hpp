#pragma once

#include <array>
#include <cmath>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "fissura/analysis/summary.hpp"
#include "fissura/input/settings.hpp"

namespace fissura {

/// One key with a distribution, or several that are drawn together.
struct UncertainInput {
  std::string name; ///< The key, or the file of joint draws.
  std::vector<std::string> keys;
  std::vector<std::string> units;
  /// The value of each key, in its unit, for a number strictly between 0 and 1.
  std::function<std::vector<double>(double)> draw;
  std::vector<double> centre; ///< Where elasticities are taken.
  std::size_t rows = 0;       ///< If `draw` picks among so many equally likely rows of a table.
};

struct UncertaintyCase {
  Settings settings; ///< The scenario, to which each draw is applied.
  std::vector<UncertainInput> inputs;
  std::size_t samples = 256; ///< A power of 2, from 32.
  std::uint64_t seed = 1;
  double risk = usual_risk;
  /// At which inputs are ranked. Unless it is given, the last observation time.
  std::optional<double> time;
  bool with_curve = false; ///< Whether to work out the band between the observation times too.
};

UncertaintyCase read_uncertainty_case(const Settings& settings);

inline constexpr std::array<double, 5> uncertainty_levels{0.05, 0.25, 0.5, 0.75, 0.95};

/// Sobol's shares of a variance: that of an input alone, and that with all its interactions.
struct VarianceShares {
  Estimate first_order, total;
};

struct InputInfluence {
  std::string name;
  std::vector<std::string> keys;
  VarianceShares shares;            ///< Of the failure probability,
  VarianceShares log_shares;        ///< and of its logarithm.
  std::vector<double> elasticities; ///< By key: d ln P / d ln x.

  /// By key: its value among the inputs that add most to the mean. NaN if nothing fails.
  std::vector<double> likeliest{};
  std::vector<std::string> units{};
  double likeliest_score = NAN; ///< How far out that is, as a standard normal variable.
};

struct UncertainDraw {
  std::vector<std::vector<double>> values; ///< By input and key.
  double weight = 0;                       ///< In the mean. The weights add up to 1.
  std::vector<Estimate> failures;          ///< By time.
  std::optional<Estimate> life{};          ///< None for a draw that was made by importance.
};

/// Intervals here are of the design's own sampling error, at 95 %, and of the solver's. After a
/// proof test, everything is of the parts that pass the last one.
struct Uncertainty {
  Scenario scenario; ///< As it is written.
  std::size_t samples = 0, solutions = 0;
  double risk = 0;
  std::optional<double> proof_end;
  std::vector<Estimate> mean;                   ///< By time.
  std::vector<std::vector<Estimate>> quantiles; ///< By time and level.
  std::vector<Estimate> lives;                  ///< By level.
  double ranking_time = 0;
  std::vector<InputInfluence> inputs; ///< The most influential first.
  std::size_t rough = 0; ///< Draws for which the solver's own bounds are over 20 % apart.

  std::vector<double> curve_times;
  std::vector<std::vector<double>> curve; ///< By time and level.

  std::vector<UncertainDraw> draws{};       ///< The plain ones, and then any made by importance.
  std::vector<std::string> draw_headings{}; ///< Each of their keys, with its unit.
  std::size_t impossible = 0;               ///< Draws by importance that made no scenario.
};

/// `progress` hears of the solutions done and of their total, from one thread at a time.
Uncertainty
propagate_uncertainty(const UncertaintyCase& problem,
                      const std::function<void(std::uint64_t, std::uint64_t)>& progress = {});

} // namespace fissura

#include "fissura/analysis/uncertainty.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <mutex>
#include <set>

#include <fmt/core.h>

#include "design_statistics.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/require.hpp"
#include "fissura/base/sobol.hpp"
#include "fissura/input/scenario_reader.hpp"
#include "fissura/input/text.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/model/ranges.hpp"
#include "fissura/solver/part_limits.hpp"
#include "part.hpp"

// Two independent sets of draws are solved, and for each input the first set again with that input
// taken from the second. The first set alone gives the band and the lives.

namespace fissura {
namespace {

/// For each input, the value of each of its keys.
using InputValues = std::vector<std::vector<double>>;

/// The scenario under one draw of its inputs.
class DrawnPart {
public:
  DrawnPart(const UncertaintyCase& problem, const InputValues& values)
      : scenario_(read_drawn(problem, values)), proof_end_(last_proof_end(scenario_)),
        limits_(scenario_, problem.risk, proof_end_) {}

  double failure(double time) {
    if (proof_end_ && time <= *proof_end_) {
      return 0;
    }
    const Interval found = limits_.at(time);
    rough_ = rough_ || (found.high > 1.2 * found.low && found.high > 1e-2 * limits_.risk());
    return (found.low + found.high) / 2;
  }
  double life() { return limits_.quick_life(); }
  [[nodiscard]] bool is_rough() const { return rough_; }

private:
  static Scenario read_drawn(const UncertaintyCase& problem, const InputValues& values) {
    Settings settings = problem.settings;
    settings.log = std::make_shared<ReadingLog>();
    try {
      for (std::size_t input = 0; input < values.size(); ++input) {
        const UncertainInput& own = problem.inputs[input];
        for (std::size_t key = 0; key < own.keys.size(); ++key) {
          settings.set(
              fmt::format("{}={:.12g} {}", own.keys[key], values[input][key], own.units[key]));
        }
      }
      return read_scenario(settings);
    } catch (const InputError& error) {
      throw InputError(
          problem.settings.root.section("uncertainty").where,
          fmt::format("a draw makes a scenario that cannot be read; check the keys and units of "
                      "[uncertainty], and keep each law within range, as with min and max. {}",
                      replace_all(error.what(), "--set ", "")));
    }
  }

  Scenario scenario_;
  std::optional<double> proof_end_;
  PartLimits limits_;
  bool rough_ = false;
};

class UncertaintyStudy {
public:
  UncertaintyStudy(const UncertaintyCase& problem,
                   const std::function<void(std::uint64_t, std::uint64_t)>& progress)
      : problem_(problem), progress_(progress),
        points_(sobol_points(problem.samples, 2 * problem.inputs.size(), problem.seed)),
        result_{read_scenario(problem.settings), problem.samples} {
    if (!has_exact_solution(result_.scenario)) {
      throw InputError(
          {problem.settings.root.where.file},
          "every draw is solved exactly, which cannot be done among Poisson grains or under so "
          "long a history; use grains of one length or fewer steps, or `fissura sweep`");
    }
    const std::vector<double>& times = result_.scenario.times;
    result_.risk = problem.risk;
    result_.proof_end = last_proof_end(result_.scenario);
    const double last = latest_finite(times);
    result_.ranking_time =
        problem.time.value_or(last > result_.proof_end.value_or(0) ? last : times.back());
    const std::size_t inputs = problem.inputs.size();
    result_.solutions = problem.samples * (inputs > 1 ? inputs + 2 : 1);
    if (problem.with_curve) {
      choose_curve_times();
    }
  }

  Uncertainty run() {
    const std::vector<double> first = find_band_and_lives();
    const std::size_t inputs = problem_.inputs.size();
    const std::vector<double> second =
        inputs > 1 ? ranked_failures([](std::size_t) { return true; }) : first;
    for (std::size_t input = 0; input < inputs; ++input) {
      const UncertainInput& own = problem_.inputs[input];
      InputInfluence influence{own.name, own.keys};
      if (inputs > 1) {
        const std::vector<double> mixed =
            ranked_failures([&](std::size_t other) { return other == input; });
        influence.shares = design_shares(first, second, mixed);
        influence.log_shares =
            design_shares(logarithms(first), logarithms(second), logarithms(mixed));
      } else {
        const bool varies = std::ranges::min(first) < std::ranges::max(first);
        const Estimate all = varies ? Estimate{1, {1, 1}} : Estimate{NAN, {0, 1}};
        influence.shares = influence.log_shares = {all, all};
      }
      influence.elasticities = elasticities(input);
      result_.inputs.push_back(influence);
    }
    std::ranges::stable_sort(result_.inputs, std::greater(), [](const InputInfluence& input) {
      return std::isnan(input.shares.total.value) ? 0 : input.shares.total.value;
    });
    return result_;
  }

private:
  /// A time in each decade, from a second or the end of the proof test to past the last
  /// observation.
  void choose_curve_times() {
    const std::vector<double>& times = result_.scenario.times;
    const double last =
        10 * std::max(times.size() > 2 ? times[times.size() - 2] : 30 * seconds_per_year,
                      result_.proof_end.value_or(0));
    const double first =
        result_.proof_end ? 1.5 * *result_.proof_end : std::min({times[1] / 10, last / 1e4, 1.0});
    const int steps = std::clamp(static_cast<int>(std::log10(last / first)), 6, 12);
    for (int step = 0; step <= steps; ++step) {
      result_.curve_times.push_back(first *
                                    std::pow(last / first, static_cast<double>(step) / steps));
    }
  }

  template <class Test>
  [[nodiscard]] InputValues values_at(std::size_t point, Test&& from_second) const {
    InputValues values;
    for (std::size_t input = 0; input < problem_.inputs.size(); ++input) {
      values.push_back(problem_.inputs[input].draw(
          points_[point][input + (from_second(input) ? problem_.inputs.size() : 0)]));
      require_size("a draw", values.back().size(), problem_.inputs[input].keys.size(), "key");
    }
    return values;
  }

  void note_solution(bool rough) {
    const std::lock_guard lock(mutex_);
    result_.rough += rough ? 1 : 0;
    ++solved_;
    if (progress_) {
      progress_(solved_, result_.solutions);
    }
  }

  /// Returns the failure probabilities at the ranking time.
  std::vector<double> find_band_and_lives() {
    std::vector<double> times = result_.scenario.times;
    times.insert(times.end(), result_.curve_times.begin(), result_.curve_times.end());
    times.push_back(result_.ranking_time);
    std::vector<std::vector<double>> failures(times.size(), std::vector<double>(points_.size()));
    std::vector<double> lives(points_.size());
    parallel_for("solving draws", points_.size(), [&](std::size_t point) {
      DrawnPart part(problem_, values_at(point, [](std::size_t) { return false; }));
      for (std::size_t time = 0; time < result_.scenario.times.size(); ++time) {
        failures[time][point] = part.failure(times[time]);
      }
      lives[point] = part.life(); // Before the curve's times, which must not change it.
      for (std::size_t time = result_.scenario.times.size(); time < times.size(); ++time) {
        failures[time][point] = part.failure(times[time]);
      }
      note_solution(part.is_rough());
    });
    for (std::size_t time = 0; time + 1 < times.size(); ++time) {
      const std::vector<Estimate> quantiles = design_quantiles(failures[time], 1);
      if (time < result_.scenario.times.size()) {
        result_.mean.push_back(design_mean(failures[time]));
        result_.quantiles.push_back(quantiles);
      } else {
        std::ranges::transform(quantiles, std::back_inserter(result_.curve.emplace_back()),
                               &Estimate::value);
      }
    }
    result_.lives = design_quantiles(lives, infinity);
    return failures.back();
  }

  template <class Test> std::vector<double> ranked_failures(Test&& from_second) {
    std::vector<double> failures(points_.size());
    parallel_for("solving draws", points_.size(), [&](std::size_t point) {
      DrawnPart part(problem_, values_at(point, from_second));
      failures[point] = part.failure(result_.ranking_time);
      note_solution(part.is_rough());
    });
    return failures;
  }

  /// Probabilities far below the risk are all alike to the engineer, and are not solved closely.
  [[nodiscard]] std::vector<double> logarithms(std::vector<double> failures) const {
    for (double& failure : failures) {
      failure = std::log(std::max(failure, 1e-3 * problem_.risk));
    }
    return failures;
  }

  /// By central differences of 0.5 %; NaN where that leaves the key's range, or nothing fails.
  [[nodiscard]] std::vector<double> elasticities(std::size_t input) const {
    std::vector<double> slopes(problem_.inputs[input].keys.size());
    parallel_for(slopes.size(), [&](std::size_t key) {
      constexpr double change = 0.005;
      const auto failure_at = [&](double logarithm) {
        InputValues values(problem_.inputs.size());
        std::ranges::transform(problem_.inputs, values.begin(), &UncertainInput::centre);
        values[input][key] *= std::exp(logarithm);
        return DrawnPart(problem_, values).failure(result_.ranking_time);
      };
      try {
        const double lower = failure_at(-change);
        const double upper = failure_at(change);
        slopes[key] = std::min(lower, upper) > 1e-3 * problem_.risk
                          ? std::log(upper / lower) / (2 * change)
                          : NAN;
      } catch (const InputError&) {
        slopes[key] = NAN;
      }
    });
    return slopes;
  }

  const UncertaintyCase& problem_;
  const std::function<void(std::uint64_t, std::uint64_t)>& progress_;
  std::vector<std::vector<double>> points_;
  Uncertainty result_;
  std::mutex mutex_;
  std::uint64_t solved_ = 0;
};

void check_case(const UncertaintyCase& problem) {
  if (problem.samples < 32 || problem.samples > 65536 || !std::has_single_bit(problem.samples)) {
    throw InputError(
        fmt::format("{} samples would make an uneven design; write a power of 2 from 32 to 65,536",
                    problem.samples));
  }
  check_risk(problem.risk);
  require_if_given("time", problem.time, service_times);
  require_count("the size of inputs", problem.inputs.size(), {1, 1000, "from 1 to 1,000"});
  std::set<std::string> keys;
  for (std::size_t index = 0; index < problem.inputs.size(); ++index) {
    const UncertainInput& input = problem.inputs[index];
    const std::string name = item_name("inputs", index);
    require(input.draw && !input.keys.empty(), name + " needs its keys and its draw; set both");
    require_size(name + ".units", input.units.size(), input.keys.size(), "key");
    require_size(name + ".centre", input.centre.size(), input.keys.size(), "key");
    for (const std::string& key : input.keys) {
      require(keys.insert(key).second && !key.starts_with("run."),
              in_quotes(key) + " is drawn twice, or is no property of the part; remove it");
    }
  }
}

} // namespace

Uncertainty
propagate_uncertainty(const UncertaintyCase& problem,
                      const std::function<void(std::uint64_t, std::uint64_t)>& progress) {
  check_case(problem);
  return UncertaintyStudy(problem, progress).run();
}

} // namespace fissura

#include "simulated_test.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/analysis/summary.hpp"
#include "fissura/base/kinds.hpp"
#include "fissura/base/log_spaced.hpp"
#include "fissura/model/ranges.hpp"
#include "fissura/run/runner.hpp"
#include "fissura/solver/part_probability.hpp"
#include "fissura/solver/solver.hpp"
#include "rising_curve.hpp"

namespace fissura {
namespace {

/// Ratios of results. A life moves by decades where a strength moves by per cent.
struct ResultScale {
  double stride_from_guess, blind_stride; ///< The first step of a search.
  double widest;                          ///< Of a solved result's limits.
};
constexpr ResultScale scale_of_times{2, 30, 1.25};
constexpr ResultScale scale_of_factors{1.03, 1.2, 1.02};

/// K at the main load's highest and lowest, over all the cracks.
Interval range_of_main_k(const Scenario& scenario) {
  Interval range{HUGE_VAL, -HUGE_VAL};
  for (const Crack& crack : scenario.cracks) {
    for (const double k : {crack.scale * smallest_k(crack.path, crack.start, crack.end),
                           crack.scale * largest_k(crack.path, crack.start, crack.end)}) {
      range = {std::min(range.low, k), std::max(range.high, k)};
    }
  }
  return range;
}

/// Runs one test on its own copy of a scenario.
class TestRig {
public:
  TestRig(Scenario scenario, const SimulatedTest& test)
      : scenario_(std::move(scenario)), test_(test), main_k_(range_of_main_k(scenario_)) {
    scenario_.cycles.clear();
    scenario_.tallies_slowest = false;
    // Where the main load closes part of a crack, a tip may get further at a low factor than at a
    // high one. The state at one factor then says too little, and the load has to be followed.
    if (test.loading == Loading::inert && main_k_.low < 0) {
      follow_inert_load();
    }
    load_until(1);
  }

  [[nodiscard]] bool can_be_solved() const {
    if (test_.loading == Loading::inert) { // Even bounds may be close, and cost next to nothing.
      return true;
    }
    // Correlated grains can be solved under a steady load, but are sampled much sooner.
    return has_ideal_grains(scenario_.material);
  }

  /// Each trial result is one solution, of the test stopped there.
  std::vector<Estimate> solved(std::span<const double> levels) {
    const std::vector<CrackSolver> solvers = crack_solvers(scenario_);
    const double negligible = 1e-4 * std::ranges::min(levels);
    const auto probability = [&](double result) {
      load_until(result);
      std::vector<Interval> failures;
      failures.reserve(solvers.size());
      for (const CrackSolver& solver : solvers) {
        failures.push_back(solver.failure(time_of(result), negligible));
      }
      const std::vector<Interval> none_lost(failures.size());
      const Interval part = part_probability(scenario_, none_lost, failures);
      return Estimate{(part.low + part.high) / 2, part};
    };
    RisingCurve curve;
    for (const double level : levels) {
      curve.search(level, probability, search());
    }
    return quantiles_of(curve, levels);
  }

  /// A brief run over the whole range finds where the results lie, and a full one looks there.
  std::vector<Estimate> sampled(std::span<const double> levels) {
    constexpr std::uint64_t brief = 1000;
    constexpr double wider_share = 0.5;
    if (test_.loading == Loading::inert) {
      follow_inert_load();
    }
    const Interval whole = possible_results();
    RisingCurve curve = counted(whole, brief);
    Interval narrow{HUGE_VAL, 0};
    for (const Estimate& rough : quantiles_of(curve, levels)) {
      for (const double end : {rough.interval.low, rough.value, rough.interval.high}) {
        if (end > 0 && std::isfinite(end)) {
          narrow = {std::min(narrow.low, end), std::max(narrow.high, end)};
        }
      }
    }
    if (narrow.high == 0) {
      return quantiles_of(curve, levels);
    }
    const double margin = std::pow(narrow.high / narrow.low, wider_share) * search().stride;
    narrow = {std::max(narrow.low / margin, whole.low), std::min(narrow.high * margin, whole.high)};
    return quantiles_of(counted(whole, test_.realisations, narrow), levels);
  }

  /// No higher result is sought.
  [[nodiscard]] double ceiling() const { return possible_results().high; }

  /// The ratio of a result's limits above which sampling may do better.
  [[nodiscard]] double widest() const {
    return (test_.loading == Loading::hold ? scale_of_times : scale_of_factors).widest;
  }

private:
  /// A ramp of a material that grows by far less than a grain during it.
  void follow_inert_load() {
    constexpr double grains_a_second = 1e-15;
    scenario_.material.growth = {GrowthLaw::power, grains_a_second * scenario_.material.grain_size,
                                 2, 0.9};
    test_.loading = Loading::ramp;
    test_.load = 1 / usual_factor();
  }

  /// That at which the highest K is the median toughness.
  [[nodiscard]] double usual_factor() const {
    const double factor = scenario_.material.toughness_law().median() / main_k_.high;
    return main_k_.high > 0 ? std::min(factor, load_factors.high) : 1;
  }

  /// The results that the model can hold. A ramp must also last a time that it can hold.
  [[nodiscard]] Interval possible_results() const {
    if (test_.loading == Loading::hold) {
      return {time_range.low, time_range.high};
    }
    constexpr double reach = 1e4; // Either side of the usual factor.
    const double usual = usual_factor();
    const Interval range{usual / reach, std::min(usual * reach, load_factors.high)};
    if (test_.loading == Loading::inert) {
      return range;
    }
    return {std::max(range.low, 2 * time_range.low * test_.load),
            std::min(range.high, time_range.high * test_.load / 2)};
  }

  [[nodiscard]] RisingCurve::Search search() const {
    const bool seeks_time = test_.loading == Loading::hold;
    const ResultScale& scale = seeks_time ? scale_of_times : scale_of_factors;
    if (test_.guess > 0) {
      return {possible_results(), test_.guess, scale.stride_from_guess, test_.tolerance};
    }
    return {possible_results(), seeks_time ? 1 : usual_factor(), scale.blind_stride,
            test_.tolerance};
  }

  [[nodiscard]] double time_of(double result) const {
    switch (test_.loading) {
    case Loading::inert:
      return 0;
    case Loading::ramp:
      return result / test_.load;
    case Loading::hold:
      return result;
    }
    unknown_kind();
  }

  void load_until(double result) {
    const ServiceStep held{.factor = test_.loading == Loading::hold ? test_.load : result};
    scenario_.service = {held};
    if (test_.loading == Loading::ramp) {
      scenario_.service = {{.duration = time_of(result), .factor = 0, .ramp_to = result}, held};
    }
  }

  /// Observes at the ends of `whole`, and evenly in the logarithm over `closely`.
  RisingCurve counted(const Interval& whole, std::uint64_t realisations,
                      std::optional<Interval> closely = {}) {
    constexpr int steps = 240;
    const auto [from, to] = closely.value_or(whole);
    std::vector<double> results = log_spaced(from, to, steps);
    results.front() = whole.low;
    results.back() = whole.high;
    load_until(whole.high);
    scenario_.realisations = realisations;
    scenario_.times = {0};
    for (const double result : results) {
      scenario_.times.push_back(time_of(result));
    }
    scenario_.times.push_back(infinity);
    const Summary summary = summarise_part(run(scenario_, Sampler::automatic, test_.devices));
    RisingCurve curve;
    for (std::size_t point = 0; point < results.size(); ++point) {
      curve.add(results[point], summary.assembly[point + 1]);
    }
    return curve;
  }

  static std::vector<Estimate> quantiles_of(const RisingCurve& curve,
                                            std::span<const double> levels) {
    std::vector<Estimate> quantiles;
    for (const double level : levels) {
      quantiles.push_back(curve.quantile(level));
    }
    return quantiles;
  }

  Scenario scenario_;
  SimulatedTest test_;
  Interval main_k_;
};

double ratio_of_limits(const Estimate& estimate) {
  const auto [low, high] = estimate.interval;
  return low == high ? 1 : high / low;
}

} // namespace

TestOutcome simulate_test(Scenario scenario, const SimulatedTest& test,
                          std::span<const double> levels) {
  TestRig rig(std::move(scenario), test);
  if (!rig.can_be_solved()) {
    return {rig.sampled(levels), true, rig.ceiling()};
  }
  TestOutcome outcome{rig.solved(levels), false, rig.ceiling()};
  const auto is_wide = [&](const Estimate& one) { return ratio_of_limits(one) > rig.widest(); };
  if (std::ranges::any_of(outcome.quantiles, is_wide)) {
    const std::vector<Estimate> sampled = rig.sampled(levels);
    for (std::size_t level = 0; level < levels.size(); ++level) {
      if (ratio_of_limits(sampled[level]) < ratio_of_limits(outcome.quantiles[level])) {
        outcome.quantiles[level] = sampled[level];
        outcome.is_sampled = true;
      }
    }
  }
  return outcome;
}

Estimate median_result(const Scenario& scenario, const SimulatedTest& test) {
  return simulate_test(scenario, test, std::array{0.5}).quantiles[0];
}

} // namespace fissura

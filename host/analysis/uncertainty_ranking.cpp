#include <algorithm>
#include <cmath>
#include <numeric>

#include "design_statistics.hpp"
#include "fissura/base/errors.hpp"
#include "fissura/base/parallel.hpp"
#include "uncertainty_study.hpp"

// A second, independent set of draws is solved, and for each input the first set again with that
// input taken from the second.

namespace fissura {
namespace {

class InputRanker {
public:
  InputRanker(const Study& study, const TailFindings& tail)
      : study_(study), tail_(tail), inputs_(study.problem.inputs), groups_of_(inputs_.size()),
        first_(study.plain.size()), second_(first_), mixed_(inputs_.size(), first_) {
    const std::vector<CrackGroup>& groups = study.scenarios.groups();
    for (std::size_t group = 0; group < groups.size(); ++group) {
      for (const std::size_t input : groups[group].inputs) {
        groups_of_[input].push_back(group);
      }
    }
    std::ranges::transform(inputs_, std::back_inserter(centre_), &UncertainInput::centre);
  }

  std::vector<InputInfluence> run() {
    parallel_for(first_.size(), [&](std::size_t point) { solve_point(point); });
    at_centre_.resize(study_.scenarios.groups().size());
    parallel_for(at_centre_.size(), [&](std::size_t group) { solve_centre(group); });
    std::vector<InputInfluence> found(inputs_.size());
    parallel_for(found.size(), [&](std::size_t input) { found[input] = influence_of(input); });
    std::ranges::stable_sort(found, std::greater(), [](const InputInfluence& input) {
      const auto known = [](double value) { return std::isnan(value) ? 0 : value; };
      return std::array{known(input.shares.total.value), known(input.log_shares.total.value),
                        known(std::abs(input.likeliest_score))};
    });
    return found;
  }

private:
  /// Probabilities far below the risk are all alike to the engineer, and are not solved closely.
  [[nodiscard]] double least_solved() const { return 1e-3 * study_.problem.risk; }

  static double any_fails(const std::vector<double>& failures) {
    return std::accumulate(failures.begin(), failures.end(), 0.0,
                           [](double some, double one) { return some + one * (1 - some); });
  }

  /// Solves these groups again, as one solution, and returns the part's failure probability.
  double solve_groups(const std::vector<std::size_t>& groups, const InputValues& values,
                      std::size_t point, std::vector<double>& failures) const {
    bool rough = false;
    for (const std::size_t group : groups) {
      DrawnPart part(study_.scenarios.of_group(group, values), study_.problem.risk,
                     study_.seed_of(point));
      failures[group] = middle_of(part.failure(study_.times.back()));
      rough = rough || part.is_rough();
      check_in();
    }
    study_.count.add(rough);
    return any_fails(failures);
  }

  void solve_point(std::size_t point) {
    first_[point] = second_[point] = middle_of(study_.plain[point].failures.back());
    if (inputs_.size() == 1) {
      return;
    }
    std::vector<std::size_t> all(study_.scenarios.groups().size());
    std::iota(all.begin(), all.end(), 0);
    InputValues values = study_.plain[point].values;
    std::vector<double> by_group(all.size(), first_[point]);
    if (all.size() > 1) {
      first_[point] = solve_groups(all, values, point, by_group);
    }
    const std::vector<double>& shares = study_.points[point];
    InputValues others =
        study_.scores.drawn_at({shares.begin() + std::ssize(inputs_), shares.end()});
    for (std::size_t input = 0; input < inputs_.size(); ++input) {
      std::vector<double> changed = by_group;
      std::swap(values[input], others[input]);
      mixed_[input][point] = solve_groups(groups_of_[input], values, point, changed);
      std::swap(values[input], others[input]);
    }
    second_[point] = solve_groups(all, others, point, by_group);
  }

  /// Whether the plain draws show the variance. It rests on rarer draws than the mean does.
  [[nodiscard]] bool variance_is_seen() const {
    constexpr double least_share_seen = 1.0 / 3;
    std::vector<double> squares;
    for (const std::vector<double>* failures : {&first_, &second_}) {
      std::ranges::transform(*failures, std::back_inserter(squares),
                             [](double failure) { return failure * failure; });
    }
    const std::vector<double> weights(squares.size(), 1);
    return is_carried_by_many(squares, weights) &&
           design_mean(squares, weights).value >= least_share_seen * tail_.mean_square;
  }

  [[nodiscard]] std::vector<double> logarithms(std::vector<double> failures) const {
    for (double& failure : failures) {
      failure = std::log(std::max(failure, least_solved()));
    }
    return failures;
  }

  [[nodiscard]] InputInfluence influence_of(std::size_t input) const {
    constexpr Estimate unknown{NAN, {0, 1}};
    InputInfluence influence{inputs_[input].name, inputs_[input].keys};
    if (inputs_.size() > 1) {
      influence.shares = variance_is_seen() ? design_shares(first_, second_, mixed_[input])
                                            : VarianceShares{unknown, unknown};
      influence.log_shares =
          design_shares(logarithms(first_), logarithms(second_), logarithms(mixed_[input]));
    } else {
      const bool varies = std::ranges::min(first_) < std::ranges::max(first_);
      const Estimate all = varies ? Estimate{1, {1, 1}} : unknown;
      influence.shares = influence.log_shares = {all, all};
    }
    for (std::size_t key = 0; key < influence.keys.size(); ++key) {
      influence.elasticities.push_back(elasticity(input, key));
    }
    influence.units = inputs_[input].units;
    influence.likeliest.assign(influence.keys.size(), NAN);
    if (!tail_.likeliest.empty()) {
      influence.likeliest_score = tail_.likeliest[input];
      influence.likeliest = study_.scores.value(input, influence.likeliest_score);
    }
    return influence;
  }

  /// NaN, with no limits, if the values make no scenario.
  [[nodiscard]] Estimate close_failure(std::size_t group, const InputValues& values) const try {
    study_.count.add_unplanned();
    return DrawnPart(study_.scenarios.of_group(group, values), study_.problem.risk,
                     study_.problem.seed, DrawnPart::close_precision)
        .failure(study_.times.back());
  } catch (const InputError&) {
    return {NAN, {0, 1}};
  }

  void solve_centre(std::size_t group) {
    at_centre_[group] = at_centre_.size() > 1 ? middle_of(close_failure(group, centre_)) : 0;
  }

  /// By central differences of 0.5 %. NaN where that leaves the key's range, nothing fails, or the
  /// solver's error could hide the slope.
  [[nodiscard]] double elasticity(std::size_t input, std::size_t key) const {
    constexpr double change = 0.005;
    constexpr double negligible_slope = 1;
    double error = 0; // Of the slope.
    const auto log_failure_at = [&](double logarithm) {
      InputValues values = centre_;
      values[input][key] *= std::exp(logarithm);
      std::vector<double> failures = at_centre_;
      double widths = 0;
      for (const std::size_t group : groups_of_[input]) {
        const Estimate found = close_failure(group, values);
        failures[group] = middle_of(found);
        widths += found.interval.high - found.interval.low;
      }
      const double failure = any_fails(failures);
      error += widths / 2 / failure / (2 * change);
      return failure > least_solved() ? std::log(failure) : NAN;
    };
    const double slope = (log_failure_at(change) - log_failure_at(-change)) / (2 * change);
    return error < std::max(std::abs(slope) / 2, negligible_slope) ? slope : NAN;
  }

  const Study& study_;
  const TailFindings& tail_;
  const std::vector<UncertainInput>& inputs_;
  std::vector<std::vector<std::size_t>> groups_of_; ///< By input.
  InputValues centre_;
  std::vector<double> at_centre_;          ///< By group.
  std::vector<double> first_, second_;     ///< By point.
  std::vector<std::vector<double>> mixed_; ///< By input and point.
};

} // namespace

void rank_inputs(const Study& study, const TailFindings& tail, Uncertainty& result) {
  result.inputs = InputRanker(study, tail).run();
}

} // namespace fissura

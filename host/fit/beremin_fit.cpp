#include "fissura/fit/beremin_fit.hpp"

#include <algorithm>
#include <numeric>

#include "beremin_scatter.hpp"
#include "case_checks.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/base/random_stream.hpp"
#include "fissura/field/equivalent_stress.hpp"
#include "fissura/fit/minimise.hpp"
#include "plotted_failures.hpp"

namespace fissura {
namespace {

constexpr double lowest_rate = 1;
constexpr double highest_rate = 1e4;

double median_rank(std::size_t index, std::size_t size) {
  return median_rank_probability(static_cast<double>(index + 1), size);
}

/// Equation 6.31 of the cleavage chapter, for probabilities in rising order.
double rank_error(const std::vector<double>& probabilities) {
  double sum = 0;
  for (std::size_t index = 0; index < probabilities.size(); ++index) {
    sum += std::pow(probabilities[index] - median_rank(index, probabilities.size()), 2);
  }
  return std::sqrt(sum);
}

std::vector<double> probabilities_of(std::vector<double> stresses, double modulus, double scale) {
  std::ranges::sort(stresses);
  for (double& value : stresses) {
    value = -std::expm1(-std::pow(value / scale, modulus));
  }
  return stresses;
}

/// Between steps the Weibull stress is a power of K, as it is exactly in small-scale yielding.
std::vector<double> weibull_stresses(const TestSeries& series, const BereminLaw& law) {
  std::vector<double> by_step;
  for (const std::vector<CleavageSite>& sites : series.sites) {
    PowerSum sum(law.modulus);
    for (const CleavageSite& site : sites) {
      const CleavageSite counted = corrected(site, law);
      sum.add(counted.stress, counted.volume);
    }
    by_step.push_back(sum.weibull_stress(law.reference_volume));
  }
  std::vector<double> stresses;
  for (const double k : series.toughness) {
    const auto next = static_cast<std::size_t>(
        std::lower_bound(series.loads.begin() + 1, series.loads.end() - 1, k) -
        series.loads.begin());
    const double from = series.loads[next - 1];
    const double to = series.loads[next];
    stresses.push_back(by_step[next - 1] > 0 && from > 0
                           ? by_step[next - 1] * std::pow(by_step[next] / by_step[next - 1],
                                                          std::log(k / from) / std::log(to / from))
                           : by_step[next] * std::pow((k - from) / (to - from), 4 / law.modulus));
  }
  return stresses;
}

class Calibrator {
public:
  Calibrator(const CalibrationCase& problem, Ranking ranking)
      : problem_(problem), ranking_(ranking) {
    for (const TestSeries& series : problem.series) {
      const auto known = std::ranges::find_if(
          temperatures_, [&](double other) { return std::abs(other - series.temperature) < 0.01; });
      groups_.push_back(static_cast<std::size_t>(known - temperatures_.begin()));
      if (known == temperatures_.end()) {
        temperatures_.push_back(series.temperature);
      }
    }
  }

  struct Trial {
    ErrorSample sample;
    std::vector<std::vector<double>> stresses; ///< By series.
    std::vector<std::vector<double>> pooled;   ///< Probabilities by temperature, in rising order.
  };

  /// Finds the best scale for each temperature.
  [[nodiscard]] Trial trial(double modulus, double rate) const {
    BereminLaw law = problem_.law;
    law.modulus = modulus;
    law.nucleation_rate = rate;
    Trial found{{modulus, rate, 0, {}}, {}, std::vector<std::vector<double>>(temperatures_.size())};
    for (std::size_t index = 0; index < groups_.size(); ++index) {
      const std::vector<double>& stresses =
          found.stresses.emplace_back(weibull_stresses(problem_.series[index], law));
      found.pooled[groups_[index]].insert(found.pooled[groups_[index]].end(), stresses.begin(),
                                          stresses.end());
    }
    for (std::size_t group = 0; group < found.pooled.size(); ++group) {
      std::vector<double>& pool = found.pooled[group];
      const auto error_at = [&](double scale) {
        if (ranking_ == Ranking::temperature) {
          return rank_error(probabilities_of(pool, modulus, scale));
        }
        double error = 0;
        for (std::size_t index = 0; index < groups_.size(); ++index) {
          if (groups_[index] == group) {
            error = std::hypot(error,
                               rank_error(probabilities_of(found.stresses[index], modulus, scale)));
          }
        }
        return error;
      };
      std::ranges::sort(pool);
      const double typical = pool[pool.size() * 63 / 100];
      if (typical <= 0) {
        throw InputError("most tests have a Weibull stress of 0; check plastic_threshold, "
                         "min_stress and the units");
      }
      const auto scale_at = [&](const std::vector<double>& shift) {
        return typical * std::exp(shift[0] / modulus);
      };
      const double scale =
          scale_at(minimise([&](const auto& shift) { return error_at(scale_at(shift)); }, {0},
                            {{-30}, {30}, 0.3, 1e-7}));
      found.sample.scales.push_back(scale);
      found.sample.error = std::hypot(found.sample.error, error_at(scale));
      pool = probabilities_of(pool, modulus, scale);
    }
    return found;
  }

  /// The root mean square change in the tests' probabilities between two trials.
  [[nodiscard]] double distance(const Trial& one, const Trial& other) const {
    double sum = 0;
    double tests = 0;
    for (std::size_t index = 0; index < groups_.size(); ++index) {
      const std::vector<double> first = own_probabilities(one, index);
      const std::vector<double> second = own_probabilities(other, index);
      for (std::size_t test = 0; test < first.size(); ++test, ++tests) {
        sum += std::pow(first[test] - second[test], 2);
      }
    }
    return std::sqrt(sum / tests);
  }

  [[nodiscard]] std::vector<double> own_probabilities(const Trial& found, std::size_t index) const {
    return probabilities_of(found.stresses[index], found.sample.modulus,
                            found.sample.scales[groups_[index]]);
  }

  [[nodiscard]] const std::vector<double>& temperatures() const { return temperatures_; }
  [[nodiscard]] std::size_t group(std::size_t series) const { return groups_[series]; }

private:
  const CalibrationCase& problem_;
  Ranking ranking_;
  std::vector<double> temperatures_;
  std::vector<std::size_t> groups_;
};

/// Equations 6.34 and 6.35 of the cleavage chapter. Selection sampling keeps each subset in order,
/// so none is sorted.
double subset_p_value(const CalibrationCase& problem, const std::vector<double>& pool,
                      std::size_t size, double error) {
  if (size == pool.size()) {
    return 1;
  }
  constexpr std::uint64_t jobs = 256;
  std::vector<double> ranks(size);
  for (std::size_t index = 0; index < size; ++index) {
    ranks[index] = median_rank(index, size);
  }
  std::vector<std::uint64_t> worse(jobs);
  parallel_for("drawing subsets", jobs, [&](std::size_t job) {
    std::uint64_t found = 0;
    for (std::uint64_t subset = job; subset < problem.subsets; subset += jobs) {
      check_in();
      RandomStream random(problem.seed, Purpose::subsets, subset);
      double sum = 0;
      for (std::size_t index = 0, taken = 0; taken < size; ++index) {
        const bool takes = random.uniform() * static_cast<double>(pool.size() - index) <
                           static_cast<double>(size - taken);
        const double gap = pool[index] - ranks[taken];
        sum += takes ? gap * gap : 0;
        taken += takes ? 1 : 0;
      }
      found += sum >= error * error * (1 - 1e-12) ? 1 : 0;
    }
    worse[job] = found;
  });
  return static_cast<double>(std::reduce(worse.begin(), worse.end())) /
         static_cast<double>(problem.subsets);
}

/// One value if it is given, and otherwise `count` in equal ratios.
std::vector<double> candidates(std::optional<double> given, double low, double high, int count) {
  std::vector<double> values;
  for (int index = 0; index < (given ? 1 : count); ++index) {
    values.push_back(
        given.value_or(low * std::pow(high / low, static_cast<double>(index) / (count - 1))));
  }
  return values;
}

Calibrator::Trial refine(const Calibrator& calibrator, const std::vector<double>& moduli,
                         const std::vector<double>& rates, const ErrorSample& start) {
  const auto at = [&](const std::vector<double>& logs) {
    return calibrator.trial(moduli.size() > 1 ? std::exp(logs[0]) : moduli[0],
                            rates.size() > 1 ? std::exp(logs[1]) : rates[0]);
  };
  const auto log_of = [](double value) { return std::log(std::max(value, 1e-30)); };
  return at(minimise([&](const std::vector<double>& logs) { return at(logs).sample.error; },
                     {log_of(start.modulus), log_of(start.nucleation_rate)},
                     {{log_of(moduli.front()), log_of(rates.front())},
                      {log_of(moduli.back()), log_of(rates.back())},
                      0.05,
                      1e-4}));
}

bool is_at_end(double value, const std::vector<double>& searched) {
  constexpr double margin = 1.01;
  return value < searched.front() * margin || value > searched.back() / margin;
}

/// A parameter that is given, or that stopped at an end of its range, is held.
std::vector<RankedSeries> ranked_series(const CalibrationCase& problem,
                                        const Calibrator& calibrator, const ErrorSample& best,
                                        const std::vector<double>& moduli,
                                        const std::vector<double>& rates) {
  BereminLaw law = problem.law;
  law.modulus = best.modulus;
  law.nucleation_rate = best.nucleation_rate;
  std::vector<double BereminLaw::*> fitted;
  if (!is_at_end(best.modulus, moduli)) {
    fitted.push_back(&BereminLaw::modulus);
  }
  if (rates.size() > 1 && !is_at_end(best.nucleation_rate, rates)) {
    fitted.push_back(&BereminLaw::nucleation_rate);
  }
  std::vector<RankedSeries> all;
  for (std::size_t index = 0; index < problem.series.size(); ++index) {
    const auto heights_under = [&](const BereminLaw& own) {
      std::vector<double> heights = weibull_stresses(problem.series[index], own);
      std::ranges::sort(heights);
      for (double& value : heights) {
        value = own.modulus * std::log(value / best.scales[calibrator.group(index)]);
      }
      return heights;
    };
    const std::vector<double> heights = heights_under(law);
    RankedSeries& series = all.emplace_back(RankedSeries{calibrator.group(index), heights.size()});
    for (const auto parameter : fitted) {
      constexpr double relative_step = 1e-4;
      const double step = relative_step * law.*parameter;
      BereminLaw moved = law;
      moved.*parameter += step;
      std::vector<double>& slopes = series.slopes.emplace_back(heights_under(moved));
      for (std::size_t test = 0; test < slopes.size(); ++test) {
        slopes[test] = std::isfinite(heights[test]) ? (slopes[test] - heights[test]) / step : 0;
      }
    }
  }
  return all;
}

/// A scale is uncertain in itself, and because it moves with the modulus. On each side the two
/// add in quadrature.
void add_calibration_bounds(const Calibrator& calibrator, const CalibrationScatter& scatter,
                            bool modulus_is_fitted, Calibration& result) {
  const ErrorSample& best = result.best;
  ErrorSample at_low = best;
  ErrorSample at_high = best;
  if (modulus_is_fitted) {
    const Interval moduli{best.modulus - scatter.first_error.high,
                          best.modulus - scatter.first_error.low};
    if (moduli.low < 1) { // The Weibull stress grows without limit as the modulus falls.
      result.modulus_bounds = {0, moduli.high};
      result.scale_bounds.assign(best.scales.size(), {0, HUGE_VAL});
      return;
    }
    result.modulus_bounds = moduli;
    at_low = calibrator.trial(moduli.low, best.nucleation_rate).sample;
    at_high = calibrator.trial(moduli.high, best.nucleation_rate).sample;
  }
  for (std::size_t group = 0; group < best.scales.size(); ++group) {
    const double scale = best.scales[group];
    const auto [least, most] = std::minmax({at_low.scales[group], scale, at_high.scales[group]});
    const Interval& own = scatter.scale_errors[group];
    result.scale_bounds.push_back(
        {scale / std::exp(std::hypot(std::log(least / scale), own.high / best.modulus)),
         scale * std::exp(std::hypot(std::log(most / scale), own.low / best.modulus))});
  }
}

/// The model is tested at its best fit to the ranks within series, however it was calibrated.
void add_calibration_review(const CalibrationCase& problem, const std::vector<double>& moduli,
                            const std::vector<double>& rates, Calibration& result) {
  const Calibrator by_series(problem, Ranking::series);
  const bool is_by_series = problem.ranking == Ranking::series;
  const ErrorSample best =
      is_by_series ? result.best : refine(by_series, moduli, rates, result.best).sample;
  const CalibrationScatter scatter =
      calibration_scatter(ranked_series(problem, by_series, best, moduli, rates),
                          result.temperatures.size(), best.error, problem.seed);
  const bool modulus_is_fitted = moduli.size() > 1;
  if (is_by_series && rates.size() == 1 &&
      !(modulus_is_fitted && is_at_end(best.modulus, moduli))) {
    add_calibration_bounds(by_series, scatter, modulus_is_fitted, result);
  }
  if (!scatter.p_value) {
    result.review.test = "none, as there are too few tests";
    return;
  }
  result.review = {scatter.p_value, "the least error of the ranks within series, against that of "
                                    "simulated tests"};
  if (*scatter.p_value < misfit_level) {
    result.warnings.emplace_back(
        "the model does not fit these tests, so its parameters and their bounds do not hold; look "
        "in the residuals for the series that it misses, and check that one's field, a given "
        "modulus, and whether the material is of one kind");
  }
}

} // namespace

Calibration fit_beremin(const CalibrationCase& problem) {
  check_case(problem);
  const BereminLaw& law = problem.law;
  const Calibrator calibrator(problem, problem.ranking);
  const bool rate_known = law.correction == StrainCorrection::none || law.nucleation_rate > 0;
  const std::vector<double> moduli =
      candidates(law.modulus > 0 ? std::optional(law.modulus) : std::nullopt,
                 problem.lowest_modulus, problem.highest_modulus, 25);
  const std::vector<double> rates =
      candidates(rate_known ? std::optional(law.nucleation_rate) : std::nullopt, lowest_rate,
                 highest_rate, 13);
  Calibration result{.temperatures = calibrator.temperatures(),
                     .surface = std::vector<ErrorSample>(moduli.size() * rates.size())};
  parallel_for("mapping the error", result.surface.size(), [&](std::size_t index) {
    result.surface[index] =
        calibrator.trial(moduli[index % moduli.size()], rates[index / moduli.size()]).sample;
  });
  const Calibrator::Trial best =
      refine(calibrator, moduli, rates, std::ranges::min(result.surface, {}, &ErrorSample::error));

  // A parameter shows only if, once the scales have made up for it, it still moves the
  // probabilities.
  constexpr double least_effect = 0.02;
  const double modulus = best.sample.modulus;
  const double rate = best.sample.nucleation_rate;
  if (moduli.size() > 1 &&
      calibrator.distance(calibrator.trial(moduli.front(), rate),
                          calibrator.trial(moduli.back(), rate)) < least_effect) {
    result.identified = false;
    result.warnings.emplace_back("the modulus cannot be identified: every value predicts the same "
                                 "probabilities, as happens with one "
                                 "constraint level in small-scale yielding. Add tests of another "
                                 "constraint at the same temperature, "
                                 "or fix the modulus to get the scale");
    result.review = {.test = "none, as there is no modulus", .warnings = result.warnings};
    return result;
  }
  if (rates.size() > 1 &&
      calibrator.distance(calibrator.trial(modulus, lowest_rate),
                          calibrator.trial(modulus, highest_rate)) < least_effect) {
    result.warnings.emplace_back(
        "the nucleation rate hardly changes the probabilities, so its value means little; fix it");
  }
  if (moduli.size() > 1 && is_at_end(modulus, moduli)) {
    result.warnings.emplace_back("the best modulus is at the end of the range searched, so it is "
                                 "only a bound; widen the range or add tests");
  }
  result.best = best.sample;
  for (std::size_t index = 0; index < problem.series.size(); ++index) {
    const double error = rank_error(calibrator.own_probabilities(best, index));
    const std::size_t group = calibrator.group(index);
    result.series.push_back(
        {problem.series[index].name, group, best.stresses[index], error,
         subset_p_value(problem, best.pooled[group], best.stresses[index].size(), error)});
  }
  add_calibration_review(problem, moduli, rates, result);
  result.review.warnings = result.warnings;
  return result;
}

} // namespace fissura

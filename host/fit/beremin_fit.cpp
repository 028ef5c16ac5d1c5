#include "fissura/fit/beremin_fit.hpp"

#include <algorithm>
#include <numeric>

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
  explicit Calibrator(const CalibrationCase& problem) : problem_(problem) {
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
        if (problem_.ranking == Ranking::temperature) {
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

} // namespace

Calibration fit_beremin(const CalibrationCase& problem) {
  check_case(problem);
  const BereminLaw& law = problem.law;
  const Calibrator calibrator(problem);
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
    return result;
  }
  if (rates.size() > 1 &&
      calibrator.distance(calibrator.trial(modulus, lowest_rate),
                          calibrator.trial(modulus, highest_rate)) < least_effect) {
    result.warnings.emplace_back(
        "the nucleation rate hardly changes the probabilities, so its value means little; fix it");
  }
  if (moduli.size() > 1 && (modulus < moduli[0] * 1.01 || modulus > moduli.back() / 1.01)) {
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
  return result;
}

} // namespace fissura

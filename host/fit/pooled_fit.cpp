#include "fissura/fit/pooled_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>
#include <utility>

#include "case_checks.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/random_stream.hpp"
#include "fissura/base/roots.hpp"
#include "fissura/part/effective_size.hpp"
#include "percentile_interval.hpp"
#include "weibull_likelihood.hpp"

namespace fissura {
namespace {

constexpr double least_modulus = 0.5;
constexpr double most_modulus = 500;

/// ln(effective size / reference size) against the modulus. It is smooth in ln(modulus), so one
/// reading of the field, at Chebyshev's nodes, gives it everywhere.
class SizeCurve {
public:
  SizeCurve() = default;
  SizeCurve(const PooledCase& problem, const Field& field, double usual_modulus) {
    std::vector<double> moduli;
    moduli.reserve(nodes);
    for (int node = 0; node < nodes; ++node) {
      moduli.push_back(std::sqrt(least_modulus * most_modulus) *
                       std::pow(most_modulus / least_modulus, std::cos(angle(node)) / 2));
    }
    const std::vector<double> sizes = effective_sizes(field, problem.law, moduli, usual_modulus);
    for (int order = 0; order < nodes; ++order) {
      double sum = 0;
      for (int node = 0; node < nodes; ++node) {
        sum += std::log(sizes[static_cast<std::size_t>(node)] / problem.law.reference_volume) *
               std::cos(order * angle(node));
      }
      terms_.push_back(sum * (order == 0 ? 1 : 2) / nodes);
    }
  }

  [[nodiscard]] double at(double modulus) const {
    const double x = std::log(modulus * modulus / (least_modulus * most_modulus)) /
                     std::log(most_modulus / least_modulus);
    double sum = 0;
    double before = x;
    double now = 1;
    for (const double term : terms_) {
      sum += term * now;
      before = std::exchange(now, 2 * x * now - before);
    }
    return sum;
  }

private:
  static constexpr int nodes = 20;
  static double angle(int node) { return std::numbers::pi * (node + 0.5) / nodes; }

  std::vector<double> terms_;
};

struct Batch {
  const SizeCurve* size;
  std::vector<LogStrength> strengths;
};

WeibullProfile profile(std::span<const Batch> batches, double modulus) {
  std::vector<SizedStrengths> series;
  series.reserve(batches.size());
  for (const Batch& batch : batches) {
    series.push_back({batch.strengths, batch.size->at(modulus)});
  }
  return weibull_profile(series, modulus);
}

/// The sizes change with the modulus, so the slope of the likelihood is taken by differences.
WeibullProfile most_likely(std::span<const Batch> batches) {
  const auto slope = [&](double modulus) {
    return profile(batches, modulus * 1.0001).likelihood -
           profile(batches, modulus / 1.0001).likelihood;
  };
  if (!(slope(least_modulus) > 0 && slope(most_modulus) < 0)) {
    return profile(batches, slope(least_modulus) > 0 ? most_modulus : least_modulus);
  }
  return profile(batches, find_positive_root(slope, least_modulus, most_modulus, 1e-7));
}

double gain_from_own_laws(const std::vector<Batch>& batches, const WeibullProfile& pooled) {
  double apart = 0;
  for (const Batch& batch : batches) {
    if (!std::ranges::all_of(batch.strengths, &LogStrength::censored)) {
      apart += most_likely({&batch, 1}).likelihood;
    }
  }
  return std::max(0.0, 2 * (apart - pooled.likelihood));
}

/// The same tests again. A censored specimen is stopped where it was. One that broke is stopped at
/// a value drawn from those of the censored specimens that outlasted it, as often as they occur.
std::vector<Batch> simulated(std::vector<Batch> batches, const WeibullProfile& law,
                             RandomStream& random) {
  for (Batch& batch : batches) {
    const std::vector<LogStrength> seen = batch.strengths; // In rising order.
    for (std::size_t index = 0; index < seen.size(); ++index) {
      std::size_t stop = index;
      while (stop + 1 < seen.size() &&
             !seen[stop].censored) { // Efron's redistribution to the right.
        stop += 1 + static_cast<std::size_t>(random.uniform() *
                                             static_cast<double>(seen.size() - 1 - stop));
      }
      const double limit = seen[stop].censored ? seen[stop].value : HUGE_VAL;
      const double strength =
          law.log_scale +
          (std::log(-std::log(random.uniform())) - batch.size->at(law.modulus)) / law.modulus;
      batch.strengths[index] = {std::min(strength, limit), strength > limit};
    }
  }
  return batches;
}

/// The modulus over the true one, and the modulus times the error in ln(scale), have laws that
/// hardly depend on the truth, as for one series.
void add_bounds_and_test(const PooledCase& problem, const std::vector<Batch>& batches,
                         const WeibullProfile& best, PooledFit& fit) {
  std::size_t specimens = 0;
  for (const Batch& batch : batches) {
    specimens += batch.strengths.size();
  }
  fit.simulations = std::clamp<std::size_t>(200000 / specimens, 400, 2000);
  std::vector<double> moduli(fit.simulations);
  std::vector<double> scales(fit.simulations);
  std::vector<double> gains(fit.simulations);
  parallel_for("simulating", fit.simulations, [&](std::size_t trial) {
    RandomStream random(problem.seed, Purpose::weibull_pivots, trial);
    const std::vector<Batch> again = simulated(batches, best, random);
    const WeibullProfile found = most_likely(again);
    // The scale follows the modulus along the size effect, so its pivot is taken at a middle size.
    const auto middle = [&](double modulus) {
      double sum = 0;
      for (const Batch& batch : batches) {
        sum += batch.size->at(modulus) * static_cast<double>(batch.strengths.size());
      }
      return sum / static_cast<double>(specimens) / modulus;
    };
    moduli[trial] =
        std::clamp(best.modulus * best.modulus / found.modulus, least_modulus, most_modulus);
    const double centre = best.log_scale - middle(best.modulus);
    const double error = found.log_scale - middle(found.modulus) - centre;
    scales[trial] = std::exp(centre - error * found.modulus / best.modulus + middle(moduli[trial]));
    gains[trial] = gain_from_own_laws(again, found);
  });
  fit.modulus_bounds = percentile_interval(std::move(moduli), problem.confidence);
  fit.scale_bounds = percentile_interval(std::move(scales), problem.confidence);
  fit.likelihood_ratio = batches.size() > 1 ? gain_from_own_laws(batches, best) : NAN;
  const auto as_large =
      std::ranges::count_if(gains, [&](double gain) { return gain >= fit.likelihood_ratio; });
  fit.p_value = batches.size() > 1
                    ? static_cast<double>(as_large + 1) / static_cast<double>(fit.simulations + 1)
                    : NAN;
}

} // namespace

PooledFit fit_pooled(const PooledCase& problem) {
  check_case(problem);
  PooledFit fit{problem.law, problem.confidence};
  std::vector<SizeCurve> sizes(problem.series.size());
  std::vector<Batch> batches;
  for (const StrengthSeries& series : problem.series) {
    try {
      fit.series.push_back(
          {series.name, fit_weibull({"Strength (Pa)", series.strengths}, problem.confidence)});
    } catch (const InputError& error) {
      throw InputError(series.field.place, "in series " + series.name + ", " + error.what());
    }
    const WeibullFit& alone = fit.series.back().alone;
    sizes[batches.size()] = SizeCurve(problem, series.field, std::min(alone.modulus, most_modulus));
    Batch batch{&sizes[batches.size()]};
    for (const Measurement& strength : alone.data.measurements) {
      batch.strengths.push_back({std::log(strength.value), strength.censored});
    }
    batches.push_back(batch);
  }
  const WeibullProfile best = most_likely(batches);
  if (best.modulus == least_modulus || best.modulus == most_modulus) {
    throw InputError(problem.series[0].field.place, "no modulus from 0.5 to 500 fits these series; "
                                                    "check the units of their strengths and sizes");
  }
  fit.law.modulus = best.modulus;
  fit.law.scale = std::exp(best.log_scale);
  fit.law.terms = {{1, best.modulus}};
  for (std::size_t index = 0; index < sizes.size(); ++index) {
    const double log_size = sizes[index].at(best.modulus);
    fit.series[index].effective_size = problem.law.reference_volume * std::exp(log_size);
    fit.series[index].predicted_scale = std::exp(best.log_scale - log_size / best.modulus);
  }
  add_bounds_and_test(problem, batches, best, fit);
  return fit;
}

} // namespace fissura

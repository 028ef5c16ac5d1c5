#include "fissura/fit/toughness_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "case_checks.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/random_stream.hpp"
#include "fissura/fit/minimise.hpp"
#include "fissura/solver/solver.hpp"
#include "percentile_interval.hpp"

namespace fissura {
namespace {

constexpr double largest_beta = 1000;

/// The logs of the mean, alpha and beta, and optionally min over the mean. The mean is far less
/// entangled with the shapes than max is.
using Parameters = std::vector<double>;

BetaToughness toughness_of(const Parameters& parameters) {
  const double mean = std::exp(parameters[0]);
  const double alpha = std::exp(parameters[1]);
  const double beta = std::exp(parameters[2]);
  const double min = parameters.size() > 3 ? parameters[3] * mean : 0;
  return {alpha, beta, min, min + (mean - min) * (alpha + beta) / alpha};
}

Scenario indent_scenario(const IndentationCase& problem, const IndentationLaw& law, double load,
                         double end) {
  Scenario scenario{.material = problem.material};
  scenario.material.toughness = law.toughness;
  scenario.cracks = {{"radial", "", Indentation{load, law.constant}, problem.start, end}};
  return scenario;
}

/// One load. The exact solution is too slow for the inside of a search, so each grain's hazard is
/// that of the slowest-grain bound times a correction, which is renewed between searches.
struct LoadModel {
  double load = 0;
  double end = 0;
  std::vector<std::size_t> tips;
  std::vector<double> counts;    ///< By edge.
  std::vector<double> crossable; ///< The toughest grain that is crossed within the hold, at each.
  std::vector<double> corrections;

  [[nodiscard]] double hazard(const ToughnessLaw& law, std::size_t grain) const {
    const Tails tails = law.tails(crossable[grain]);
    return tails.above < 0.5 ? -std::log1p(-tails.above) : -std::log(std::max(tails.below, 1e-300));
  }

  [[nodiscard]] double misfit(const ToughnessLaw& law, FitMethod method) const {
    const auto cracks = static_cast<double>(tips.size());
    double sum = 0;
    double passed = 0;
    double shorter = 0;
    for (std::size_t edge = 0; edge < counts.size(); ++edge) {
      const double here = corrections[edge] * hazard(law, edge);
      const double stops = -std::expm1(-here);
      if (method == FitMethod::likelihood) {
        sum += counts[edge] * (passed - std::log(std::max(stops, 1e-300)));
      } else {
        const double gap =
            1 - std::exp(-passed) * (1 - stops / 2) - (shorter + counts[edge] / 2) / cracks;
        sum += counts[edge] * gap * gap;
      }
      passed += here;
      shorter += counts[edge];
    }
    return sum;
  }
};

class Fitter {
public:
  explicit Fitter(const IndentationCase& problem)
      : problem_(problem), constant_(problem.constant.value_or(0.0676)) {
    const double size = problem.material.grain_size;
    const double ratio = problem.material.growth.crossable_ratio(size, problem.hold);
    for (const IndentSeries& series : problem.series) {
      LoadModel& model = models_.emplace_back(LoadModel{series.load});
      for (const double length : series.lengths) {
        model.tips.push_back(
            static_cast<std::size_t>(std::lround((length - problem.start) / size)));
      }
      const std::size_t grains = model.tips.back() + 1;
      model.end = problem.start + static_cast<double>(grains) * size;
      model.counts.resize(grains);
      model.corrections.resize(grains, 1);
      for (const std::size_t tip : model.tips) {
        ++model.counts[tip];
      }
      for (std::size_t grain = 0; grain < grains; ++grain) {
        model.crossable.push_back(ratio *
                                  k_at(Indentation{series.load, constant_},
                                       problem.start + static_cast<double>(grain + 1) * size));
      }
    }
    typical_ = std::log(models_[0].crossable[models_[0].tips[models_[0].tips.size() / 2]]);
  }

  Parameters fit() {
    Parameters best{typical_ - 0.5, std::log(3.0), std::log(100.0), 0.05};
    best.resize(problem_.fit_min ? 4 : 3);
    for (int round = 0; round < 4; ++round) {
      best = search(models_, best, 1e-5);
      correct(best);
    }
    return best;
  }

  [[nodiscard]] Parameters refit(const Parameters& start, std::size_t resample) const {
    RandomStream random(problem_.seed, Purpose::bootstrap, resample);
    std::vector<LoadModel> models = models_;
    for (LoadModel& model : models) {
      std::ranges::fill(model.counts, 0);
      for (std::size_t draw = 0; draw < model.tips.size(); ++draw) {
        ++model.counts[model.tips[static_cast<std::size_t>(
            random.uniform() * static_cast<double>(model.tips.size()))]];
      }
    }
    return search(models, start, 2e-3);
  }

  /// K and toughness scale together, so a given mean only changes the constant.
  [[nodiscard]] IndentationLaw law_of(Parameters parameters) const {
    const double shift =
        problem_.mean_toughness ? std::log(*problem_.mean_toughness) - parameters[0] : 0;
    parameters[0] += shift;
    return {toughness_of(parameters), constant_ * std::exp(shift)};
  }

private:
  [[nodiscard]] Parameters search(const std::vector<LoadModel>& models, const Parameters& start,
                                  double tolerance) const {
    SearchBox box{{typical_ - 8, std::log(0.05), std::log(0.2), 0},
                  {typical_ + 3, std::log(1e4), std::log(largest_beta), 0.98},
                  0.2,
                  tolerance};
    return minimise(
        [&](const Parameters& parameters) {
          const ToughnessLaw law(toughness_of(parameters));
          return std::accumulate(models.begin(), models.end(), 0.0,
                                 [&](double sum, const LoadModel& model) {
                                   return sum + model.misfit(law, problem_.method);
                                 });
        },
        start, box);
  }

  void correct(const Parameters& parameters) {
    const IndentationLaw found{toughness_of(parameters), constant_};
    const ToughnessLaw law(found.toughness);
    for (LoadModel& model : models_) {
      const Scenario scenario = indent_scenario(problem_, found, model.load, model.end);
      const Reach reach =
          CrackSolver(scenario, scenario.cracks[0]).exact(problem_.hold, Effort::quick);
      for (std::size_t grain = 0; grain < model.counts.size(); ++grain) {
        const double drop = reach.value[grain] - reach.value[grain + 1];
        const double rough = model.hazard(law, grain);
        const bool resolved = drop > 10 * (reach.error[grain] + reach.error[grain + 1]) &&
                              reach.value[grain + 1] > 0 && rough > 0;
        model.corrections[grain] = resolved ? -std::log1p(-drop / reach.value[grain]) / rough : 1;
      }
    }
  }

  const IndentationCase& problem_;
  double constant_;
  double typical_ = 0;
  std::vector<LoadModel> models_;
};

} // namespace

double IndentationLaw::mean() const {
  return std::lerp(toughness.min, toughness.max,
                   toughness.alpha / (toughness.alpha + toughness.beta));
}

double IndentationLaw::deviation() const {
  const double sum = toughness.alpha + toughness.beta;
  return (toughness.max - toughness.min) * std::sqrt(toughness.alpha * toughness.beta / (sum + 1)) /
         sum;
}

Interval ToughnessFit::interval(double (*quantity)(const IndentationLaw&)) const {
  std::vector<double> values(resampled.size());
  std::ranges::transform(resampled, values.begin(), quantity);
  return percentile_interval(std::move(values), bootstrap_confidence);
}

Scenario ToughnessFit::scenario_at(double load, double end) const {
  return indent_scenario(problem, best, load, end);
}

ToughnessFit fit_toughness(const IndentationCase& problem) {
  check_case(problem);
  Fitter fitter(problem);
  const Parameters best = fitter.fit();
  ToughnessFit fit{problem, fitter.law_of(best), std::vector<IndentationLaw>(problem.resamples)};
  parallel_for("resampling", problem.resamples, [&](std::size_t resample) {
    fit.resampled[resample] = fitter.law_of(fitter.refit(best, resample));
  });
  const double highest =
      fit.interval([](const IndentationLaw& law) { return law.toughness.beta; }).high;
  fit.shape_at_limit = fit.best.toughness.beta > 0.9 * largest_beta || highest > 0.9 * largest_beta;
  return fit;
}

} // namespace fissura

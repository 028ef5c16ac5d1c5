#include "indent_model.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "case_checks.hpp"
#include "fissura/solver/solver.hpp"

namespace fissura {
namespace {

/// Lengths show the upper tail of the toughness best. In these terms the valleys of the misfit are
/// nearly straight, and a large beta is near.
enum IndentParameter : std::uint8_t {
  log_of_upper_toughness, ///< The mean plus one deviation, over the typical toughness.
  deviation_over_mean,
  inverse_root_of_beta,
  min_over_mean,
  noise_squared
};

constexpr double usual_indent_constant = 0.0676;

/// Noise may have shortened the longest crack, so they go on beyond it.
std::vector<double> indent_edges(const IndentationCase& problem, const IndentSeries& series,
                                 const LengthGrid& grid) {
  constexpr double margin = 1.5;
  const double longest = series.lengths.back() + grid.step() / 2;
  const std::size_t last =
      grid.nearest_edge(std::min(margin * longest, 2 * longest - problem.start));
  std::vector<double> edges(last + 3);
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    edges[edge] = problem.start + static_cast<double>(edge) * problem.material.grain_size;
  }
  return edges;
}

/// Minus the log-likelihood of the counts, each taken for Poisson's. Their sum is that of the
/// predictions, so this differs from the multinomial one by a constant.
void add_cell_likelihood(const LengthCells& cells, const std::vector<double>& chances,
                         Discrepancy& sum) {
  // A length that the law cannot give at all then costs much, but not everything.
  constexpr double least_chance = 1e-15;
  const auto cracks = static_cast<double>(cells.of_crack.size());
  for (std::size_t cell = 0; cell < chances.size(); ++cell) {
    const double chance = chances[cell] + least_chance;
    const double count = cells.counts[cell];
    if (count > 0) {
      const double term = -std::log(chance);
      sum.total += count * term;
      sum.worst_term = std::max(sum.worst_term, term);
    }
    sum.predictions.push_back(chance);
    sum.slopes.push_back(cracks - count / chance);
    // Where far more were seen than expected, the curvature that is seen is the safer one.
    sum.curvatures.push_back(std::max(cracks, count / chance / 4) / chance);
  }
}

/// The squared gap between the cumulative distributions, at the middle of each crack's cell.
void add_cell_squares(const LengthCells& cells, const std::vector<double>& chances,
                      Discrepancy& sum) {
  // A gap's variance is about 1/(6 cracks) and the gaps move together, so this makes a unit of the
  // total about as telling as one of log-likelihood.
  constexpr double weight = 6;
  const auto cracks = static_cast<double>(cells.of_crack.size());
  double predicted_below = 0;
  double measured_below = 0;
  for (std::size_t cell = 0; cell < chances.size(); ++cell) {
    const double count = cells.counts[cell];
    const double predicted = predicted_below + chances[cell] / 2;
    const double gap = predicted - (measured_below + count / 2) / cracks;
    sum.total += weight * count * gap * gap;
    sum.predictions.push_back(predicted);
    sum.slopes.push_back(2 * weight * count * gap);
    sum.curvatures.push_back(2 * weight * count);
    predicted_below += chances[cell];
    measured_below += count;
  }
}

} // namespace

Scenario indent_scenario(const IndentationCase& problem, const IndentationLaw& law, double load,
                         double end) {
  Scenario scenario{.material = problem.material};
  scenario.material.toughness = law.toughness;
  scenario.cracks = {{"radial", "", Indentation{load, law.constant}, problem.start, end}};
  return scenario;
}

IndentLoad::IndentLoad(const IndentationCase& problem, const IndentSeries& series,
                       const LengthGrid& grid, double constant)
    : load(series.load), cells(count_in_cells(grid, series)),
      edges_(indent_edges(problem, series, grid)), reading_(edges_, cells.borders) {
  const Material& material = problem.material;
  const double ratio = material.growth.crossable_ratio(material.grain_size, problem.hold);
  for (std::size_t edge = 1; edge < edges_.size(); ++edge) {
    k_.push_back(k_at(Indentation{load, constant}, edges_[edge]));
    crossable_.push_back(ratio * k_.back());
  }
  typical_toughness_ = crossable_[grid.nearest_edge(series.lengths[series.lengths.size() / 2])];
}

std::vector<double> IndentLoad::chances(const IndentationLaw& law) {
  constexpr double negligible = 1e-18;
  const ToughnessLaw toughness(law.toughness);
  std::vector<double> tips;
  tips.reserve(edges_.size());
  double reach = 1;
  for (std::size_t grain = 0; grain < crossable_.size() && reach > negligible; ++grain) {
    const Tails tails = toughness.tails(crossable_[grain]);
    tips.push_back(reach * tails.above);
    reach *= tails.below;
  }
  tips.push_back(reach);
  return reading_.cell_chances(tips, law.noise);
}

void IndentLoad::correct(const IndentationCase& problem, const IndentationLaw& law) {
  const ToughnessLaw toughness(law.toughness);
  const Scenario scenario = indent_scenario(problem, law, load, edges_.back());
  const Reach reach = CrackSolver(scenario, scenario.cracks[0]).exact(problem.hold, Effort::quick);
  const Material& material = problem.material;
  const double most = material.growth.crossable_ratio(material.grain_size, problem.hold);
  // Where the solution does not resolve a grain's chance, the ratio of the grain before serves.
  double ratio = most;
  for (std::size_t grain = 0; grain < k_.size(); ++grain) {
    constexpr double least_resolved = 1e-9;
    const double doubt = 10 * (reach.error[grain] + reach.error[grain + 1]) + least_resolved;
    const double passes = reach.value[grain + 1];
    const double stops = reach.value[grain] - passes;
    if (stops > doubt && passes > doubt) {
      const Tails tails{passes / reach.value[grain], stops / reach.value[grain]};
      ratio = std::min(toughness.quantile(tails) / k_[grain], most);
    }
    crossable_[grain] = ratio * k_[grain];
  }
}

IndentModel::IndentModel(const IndentationCase& problem)
    : problem_(problem), constant_(problem.constant.value_or(usual_indent_constant)) {
  const LengthGrid grid(problem);
  double longest = 0;
  for (const IndentSeries& series : problem.series) {
    loads.emplace_back(problem, series, grid, constant_);
    longest = std::max(longest, series.lengths[series.lengths.size() / 2]);
  }
  typical_toughness_ = loads[0].typical_toughness();
  // Half a grain is then four deviations of the noise.
  unseen_noise_ = problem.material.grain_size / 8 / longest;

  limits_ = {{-8, 0.005, shapes.low, 0, 0}, {4, 3, shapes.high, problem.fit_min ? 0.98 : 0, 0}};
  set_noise(problem.noise);
}

void IndentModel::set_noise(std::optional<double> noise) {
  noise_ = noise;
  limits_.low[noise_squared] = std::pow(noise.value_or(unseen_noise_), 2);
  limits_.high[noise_squared] = std::pow(noise.value_or(length_noises.high), 2);
}

double IndentModel::shape_of(const std::vector<double>& parameters) {
  return parameters[inverse_root_of_beta];
}

void IndentModel::fix_shape(double shape) {
  limits_.low[inverse_root_of_beta] = shape;
  limits_.high[inverse_root_of_beta] = shape;
}

void IndentModel::keep_beta_above(double beta) {
  limits_.high[inverse_root_of_beta] = 1 / std::sqrt(beta);
}

void IndentModel::fix_scatter(double scatter) {
  limits_.low[deviation_over_mean] = scatter;
  limits_.high[deviation_over_mean] = scatter;
}

std::size_t IndentModel::free_parameters() const {
  std::size_t count = law_parameters;
  if (!problem_.fit_min) {
    --count;
  }
  if (noise_) {
    --count;
  }
  return count;
}

IndentationLaw IndentModel::law_of(const std::vector<double>& parameters) const {
  const double mean = typical_toughness_ * std::exp(parameters[log_of_upper_toughness]) /
                      (1 + parameters[deviation_over_mean]);
  const double min = parameters[min_over_mean] * mean;
  const double beta = std::pow(parameters[inverse_root_of_beta], -2);
  // Above min, the square of the mean over the deviation is alpha (alpha + beta + 1) / beta.
  const double product =
      beta * std::pow((1 - parameters[min_over_mean]) / parameters[deviation_over_mean], 2);
  constexpr double least_alpha = 0.05;
  const double alpha = std::max(
      2 * product / (beta + 1 + std::sqrt((beta + 1) * (beta + 1) + 4 * product)), least_alpha);
  IndentationLaw law{{alpha, beta, min, min + (mean - min) * (alpha + beta) / alpha}, constant_};
  if (noise_) {
    law.noise = *noise_;
  } else if (parameters[noise_squared] > limits_.low[noise_squared] * (1 + 1e-9)) {
    law.noise = std::sqrt(parameters[noise_squared]);
  }
  return law;
}

Discrepancy IndentModel::discrepancy(FitMethod method, const std::vector<double>& parameters,
                                     const Departure& departure) {
  IndentationLaw law = law_of(parameters);
  if (!noise_) { // Without the step to 0, which would spoil the derivative.
    law.noise = std::sqrt(parameters[noise_squared]);
  }
  const auto add = method == FitMethod::likelihood ? add_cell_likelihood : add_cell_squares;
  Discrepancy sum;
  for (std::size_t index = 0; index < loads.size(); ++index) {
    std::vector<double> chances = loads[index].chances(law);
    if (departure.apply) {
      departure.apply(index, std::span(parameters).subspan(law_parameters), chances);
    }
    add(loads[index].cells, chances, sum);
  }
  return sum;
}

LeastDiscrepancy IndentModel::search(FitMethod method, std::vector<double> start,
                                     const Departure& departure, double tolerance) {
  ParameterLimits limits = limits_;
  limits.low.insert(limits.low.end(), departure.limits.low.begin(), departure.limits.low.end());
  limits.high.insert(limits.high.end(), departure.limits.high.begin(), departure.limits.high.end());
  start.insert(start.end(), departure.start.begin(), departure.start.end());
  const auto discrepancy_at = [&](const std::vector<double>& parameters) {
    return discrepancy(method, parameters, departure);
  };
  return gauss_newton(discrepancy_at, std::move(start), limits, tolerance);
}

LeastDiscrepancy IndentModel::search_widely(FitMethod method, const std::vector<double>& known,
                                            const Departure& departure) {
  constexpr double tolerance = 1e-4;
  // Broad laws with long tails, under which every length is possible.
  std::vector<std::vector<double>> starts{{-0.1, 0.55, 0.1, 0.05, 0.04 * 0.04},
                                          {-0.1, 0.25, 0.1, 0.05, 0.15 * 0.15}};
  if (!known.empty()) {
    starts.push_back(known);
  }
  LeastDiscrepancy best;
  for (const std::vector<double>& start : starts) {
    LeastDiscrepancy found = search(method, start, departure, tolerance);
    if (best.parameters.empty() || found.total < best.total) {
      best = std::move(found);
    }
  }
  return best;
}

LeastDiscrepancy IndentModel::search_near(FitMethod method, std::vector<double> start,
                                          const Departure& departure) {
  constexpr double tolerance = 1e-3;

  return search(method, std::move(start), departure, tolerance);
}

void IndentModel::correct(const std::vector<double>& parameters) {
  for (IndentLoad& load : loads) {
    load.correct(problem_, law_of(parameters));
  }
}

} // namespace fissura

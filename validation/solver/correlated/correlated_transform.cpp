#include "correlated_transform.hpp"

#include <algorithm>

#include "fissura/base/progress.hpp"
#include "fissura/solver/steady/turning_nodes.hpp"
#include "slow_weights.hpp"

namespace fissura {
namespace {

/// Four at a time, since the loads and stores of the sum would otherwise take most of the time.
FISSURA_WIDE_TOO void add_masses(Spectrum& sum, const Spectrum* masses,
                                 std::span<const double> factors) {
  std::size_t node = 0;
  for (; node + 4 <= factors.size(); node += 4) {
    const Spectrum* four = masses + node;
    const std::array<double, 4> by{factors[node], factors[node + 1], factors[node + 2],
                                   factors[node + 3]};
#pragma omp simd
    for (std::size_t term = 0; term < Spectrum::size; ++term) {
      sum.real[term] += (by[0] * four[0].real[term] + by[1] * four[1].real[term]) +
                        (by[2] * four[2].real[term] + by[3] * four[3].real[term]);
      sum.imaginary[term] += (by[0] * four[0].imaginary[term] + by[1] * four[1].imaginary[term]) +
                             (by[2] * four[2].imaginary[term] + by[3] * four[3].imaginary[term]);
    }
  }
  for (; node < factors.size(); ++node) {
    sum.add(masses[node], factors[node]);
  }
}

FISSURA_WIDE_TOO void multiply_terms(Spectrum& mass, const Spectrum& by) {
#pragma omp simd
  for (std::size_t term = 0; term < Spectrum::size; ++term) {
    const double real = mass.real[term];
    const double imaginary = mass.imaginary[term];
    mass.real[term] = real * by.real[term] - imaginary * by.imaginary[term];
    mass.imaginary[term] = real * by.imaginary[term] + imaginary * by.real[term];
  }
}

/// Terms that have died away are set to 0, since subnormal numbers are slow.
FISSURA_WIDE_TOO void scale_terms(Spectrum& mass, const Spectrum& by) {
  constexpr double died_away = 1e-100;
#pragma omp simd
  for (std::size_t term = 0; term < Spectrum::size; ++term) {
    const double real = mass.real[term] * by.real[term];
    const double imaginary = mass.imaginary[term] * by.real[term];
    const bool lives = std::abs(real) + std::abs(imaginary) > died_away;
    mass.real[term] = lives ? real : 0;
    mass.imaginary[term] = lives ? imaginary : 0;
  }
}

/// A transform of 1, in these scales.
Spectrum unit_in(std::span<const double> log_scales) {
  Spectrum unit;
  unit.real.fill(std::exp(-log_scales[0]));
  for (std::size_t probe = 0; probe < Spectrum::probes.size(); ++probe) {
    unit.real[Spectrum::terms + probe] = std::exp(-log_scales[1 + probe]);
  }
  return unit;
}

} // namespace

CorrelatedTransform::CorrelatedTransform(const SteadyProblem& problem, const Window& window,
                                         Demand::Event event)
    : problem_(problem), correlation_(*problem.correlation), window_(window), event_(event),
      whole_rule_(problem, window, problem.grains.size, Spectrum::terms),
      last_rule_(problem, window, problem.grains.last_size, Spectrum::terms),
      at_once_(scores_of(problem, [](std::size_t /*grain*/) { return 1.0; })),
      lowest_(lowest_score(at_once_)) {}

void CorrelatedTransform::lay_grid(std::size_t grain) {
  const Grains& grains = problem_.grains;
  const bool is_whole = grains.length(grain) == grains.size;
  if (grain > 0 && is_whole && problem_.k(grain) == problem_.k(grain - 1)) {
    return;
  }
  const CrossingRule& rule = is_whole ? whole_rule_ : last_rule_;
  const double slowly = normal_score(problem_.tails(problem_.k(grain) * rule.ratios().back()));
  grid_ = ScoreGrid(correlation_, lowest_, at_once_[grain], slowly);
  slow_weights_ = slow_weights(problem_, window_, rule, grain, grid_);
}

void CorrelatedTransform::cross(std::size_t grain) {
  const std::vector<double> earlier_scores = grid_.scores;
  lay_grid(grain);
  kernel_.set(correlation_, earlier_scores, grid_.scores);
  std::swap(masses_, earlier_masses_);
  masses_.assign(grid_.scores.size(), {});
  const double starts = problem_.grains.start_chance(grain);
  const Spectrum unit = starts > 0 ? unit_in(log_scales_) : Spectrum();
  for (std::size_t node = 0; node < masses_.size(); ++node) {
    Spectrum density;
    const ScoreKernel::Row row = kernel_.row(node);
    add_masses(density, earlier_masses_.data() + row.first, row.values);
    if (starts > 0) { // A tip that starts here has taken no time, and knows nothing of the grain.
      density.add(unit, starts * normal_density(grid_.scores[node]));
    }
    if (node < grid_.quick_nodes) {
      masses_[node].add(density, grid_.weights[node]);
    } else {
      multiply_terms(density, slow_weights_[node - grid_.quick_nodes]);
      masses_[node] = density;
    }
  }
}

/// Brings the sum of the masses to 1, in its first term and in each probe.
void CorrelatedTransform::rescale() {
  constexpr double least_sum = 1e-280;
  // While tips may still start, a transform of 1 must stay finite.
  constexpr double least_log_scale = -640;
  const bool may_start = edge_ < problem_.grains.starts.size();
  terms_ = {};
  for (const Spectrum& mass : masses_) {
    terms_.add(mass, 1);
  }
  Scales changes{};
  for (std::size_t scale = 0; scale < changes.size(); ++scale) {
    const std::size_t term = scale == 0 ? 0 : Spectrum::terms + scale - 1;
    changes[scale] = std::log(std::max(terms_.real[term], least_sum));
    if (may_start) {
      changes[scale] = std::max(changes[scale], least_log_scale - log_scales_[scale]);
    }
    log_scales_[scale] += changes[scale];
  }
  const Spectrum factors = unit_in(changes);
  for (Spectrum& mass : masses_) {
    scale_terms(mass, factors);
  }
  scale_terms(terms_, factors);
}

void CorrelatedTransform::keep_those_that_stop() {
  const double endurance = problem_.growth.crossable_ratio(problem_.grains.size, infinity);
  const double arrests = normal_score(problem_.tails(problem_.k(edge_) * endurance));
  terms_ = {};
  for (std::size_t node = 0; node < masses_.size(); ++node) {
    terms_.add(masses_[node], next_above(correlation_, grid_.scores[node], arrests));
  }
}

void CorrelatedTransform::advance_to(std::size_t edge) {
  while (edge_ < edge) {
    check_in();
    cross(edge_++);
    rescale();
  }
  if (event_ == Demand::Event::ends && edge_ < problem_.grains.count()) {
    keep_those_that_stop();
  }
}

} // namespace fissura

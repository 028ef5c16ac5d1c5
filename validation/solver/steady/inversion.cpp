#include <algorithm>
#include <map>
#include <memory>
#include <numeric>

#include "fissura/base/progress.hpp"
#include "fissura/solver/correlated/correlated_reach.hpp"
#include "fissura/solver/correlated/correlated_transform.hpp"
#include "running_product.hpp"

namespace fissura {
namespace {

using Edges = std::vector<std::size_t>;

/// Reads a probability and its errors off a product of transforms.
class SeriesReader {
public:
  explicit SeriesReader(const Window& window) : window_(window), period_(window.period()) {
    for (std::size_t term = 0; term < Spectrum::terms; ++term) {
      const TermWeights weights(window, term, Spectrum::terms);
      value_.set(term, weights.value);
      gap_.set(term, weights.gap);
      slope_gap_.set(term, weights.slope_gap);
      slope_.set(term, weights.value * std::complex(window.damping, 2 * std::numbers::pi *
                                                                        static_cast<double>(term)));
    }
  }

  /// `later_bound` is an upper bound on the probability a period on.
  [[nodiscard]] EdgeEstimate read(const EdgeTransform& product, std::size_t edge,
                                  double later_bound) const {
    const Spectrum& terms = product.terms();
    const double exponent = window_.damping * window_.time / period_;
    const double scale = std::exp(std::min(exponent + product.log_scale(), 300.0));
    EdgeEstimate found{.value = scale * value_.dot(terms),
                       .blur = scale * error_from_gaps(gap_.dot(terms), slope_gap_.dot(terms)),
                       .density = scale * slope_.dot(terms) / period_,
                       .chernoff = scale * std::abs(terms.real[0]),
                       .faded =
                           std::norm(terms.at(Spectrum::terms / 2)) < 1e-6 * std::norm(terms.at(0)),
                       .window = window_};
    const double sensitivity = std::abs(found.value) + std::abs(found.density) * period_ / 10;
    const double rounding = 2e-16 * (std::sqrt(static_cast<double>(edge)) + exponent);
    found.other = std::exp(-window_.damping) * later_bound + early_aliasing(product, exponent) +
                  (product.relative_error() + 1e-9) * sensitivity + rounding * found.chernoff;
    return found;
  }

private:
  /// The series adds `exp(damping) F(time - period)`, and `F(t) <= exp(s t) transform(s)`.
  [[nodiscard]] double early_aliasing(const EdgeTransform& product, double exponent) const {
    if (window_.rung == 0) {
      return 0;
    }
    double least = 300;
    for (std::size_t probe = 0; probe < Spectrum::probes.size(); ++probe) {

      least =
          std::min(least, window_.damping + Spectrum::probes[probe] * (exponent - window_.damping) +
                              product.log_probe(probe));
    }
    return std::exp(least);
  }

  Window window_;
  double period_;
  Spectrum value_, gap_, slope_gap_, slope_;
};

/// A window leaves out crossing times beyond its extent, so none may be usual.
bool holds_every_grain(const SteadyProblem& problem, const Window& window, std::size_t last_edge) {
  const auto first = problem.grains.k.begin();
  const double k = *std::min_element(first, first + static_cast<std::ptrdiff_t>(last_edge));
  const auto crossed = [&](double time) {
    return problem.tails(k * problem.growth.crossable_ratio(problem.grains.size, time)).below;
  };
  return window.extent() > window.time ||
         crossed(1.5 * window.period()) > 0.01 * crossed(window.time);
}

/// The estimates of all edges, and the work of improving them.
class Inverter {
public:
  Inverter(const SteadyProblem& problem, double time, const std::vector<double>& bound,
           const Demand& demand)
      : problem_(problem), time_(time), bound_(bound), effort_(demand.effort), event_(demand.event),
        later_bound_(slowest_grain_bound(problem, 3 * time)), estimates_(bound.size()) {}

  [[nodiscard]] const std::vector<EdgeEstimate>& estimates() const { return estimates_; }

  /// Goes down the ladder of windows with the edges whose blur is more than `allowed(edge)`.
  template <class Allowed> void descend(Edges edges, double damping, Allowed&& allowed) {
    constexpr int rungs = 14;
    const bool may_rise = !problem_.grains.starts.empty() || event_ == Demand::Event::ends;
    for (Window window{time_, damping, 0};
         !edges.empty() && window.rung < rungs && holds_every_grain(problem_, window, edges.back());
         ++window.rung) {
      check_in();
      const SeriesReader reader(window);
      const std::unique_ptr<EdgeTransform> product = transform_in(window, edges.back());
      Edges blurred;
      EdgeEstimate found{.chernoff = 1};
      for (const std::size_t edge : edges) {
        if (found.chernoff > negligible_reach || may_rise) {
          product->advance_to(edge);
          found = reader.read(*product, edge, later_bound_[edge]);
        }
        // While the window holds, the finer is the better start for `resolve_steps`.
        EdgeEstimate& best = estimates_[edge];
        const bool holds = found.other < 1e-6 * bound_[edge];
        if (found.error() < best.error() || (holds && found.error() < 4 * best.blur)) {
          best = found;
        }
        if (found.blur > allowed(edge) && found.blur > found.other) {
          blurred.push_back(edge);
        }
      }
      edges = std::move(blurred);
    }
  }

  /// A lone step or corner shows as blur. A whole staircase need not: its terms may have faded, or
  /// cancel by chance.
  void look_for_steps(const Edges& edges, bool likely) {
    std::map<int, Edges> by_rung;
    for (const std::size_t edge : edges) {
      const EdgeEstimate& own = estimates_[edge];
      const bool may_hide = likely && own.largest_step() > 1e-6 * bound_[edge];
      if (own.other < 1e-3 && (own.blur > tolerable_blur || may_hide)) {
        by_rung[own.window.rung].push_back(edge);
      }
    }
    // These are chosen. A law with a density leaves only corners, and its windows share one.
    constexpr std::size_t thorough_budget = 240'000'000;
    constexpr std::size_t quick_budget = 40'000'000;
    const std::size_t budget = effort_ == Effort::thorough ? thorough_budget : quick_budget;
    for (const auto& [rung, own] : by_rung) {
      const std::size_t sharing = problem_.table->pieces().empty() ? 1 : by_rung.size();
      resolve_steps(problem_, own, estimates_, budget / sharing);
    }
  }

private:
  [[nodiscard]] std::unique_ptr<EdgeTransform> transform_in(const Window& window,
                                                            std::size_t last_edge) const {
    if (problem_.correlation != nullptr) {
      return std::make_unique<CorrelatedTransform>(problem_, window, event_);
    }
    return std::make_unique<RunningProduct>(problem_, window, last_edge, effort_);
  }

  const SteadyProblem& problem_;
  double time_;
  const std::vector<double>& bound_;
  Effort effort_;
  Demand::Event event_;
  std::vector<double> later_bound_;
  std::vector<EdgeEstimate> estimates_;
};

} // namespace

Reach invert_transform(const SteadyProblem& problem, std::size_t count, double time,
                       const std::vector<double>& bound, const Demand& demand) {
  Edges edges(demand.edges == Demand::Edges::all ? count : 1);
  std::iota(edges.begin(), edges.end(), count + 1 - edges.size());
  Inverter inverter(problem, time, bound, demand);
  const double tolerance = demand.effort == Effort::thorough ? 2e-8 : 1e-6;
  inverter.descend(edges, 20, [&](std::size_t edge) { return tolerance * bound[edge]; });
  const bool is_correlated = problem.correlation != nullptr;
  if (problem.grains.starts.empty() && !is_correlated) {
    inverter.look_for_steps(edges, may_be_lumpy(problem, time));
  }

  // A failure probability far below its bound drowns in the aliasing, unless damped harder.
  const EdgeEstimate& failure = inverter.estimates().back();
  for (const double damping : {45.0, 90.0}) {
    const double upper = std::min(failure.value + failure.error(), failure.chernoff);
    if (count + 1 == bound.size() && failure.error() > 1e-4 * failure.value && upper < 1e-4 &&
        upper > demand.least_failure) {
      inverter.descend({count}, damping, [&](std::size_t /*edge*/) {
        return 1e-5 * std::max(failure.value - failure.error(), demand.least_failure);
      });
    }
  }

  Reach reach{started_beyond(problem.grains), std::vector(bound.size(), 0.0), Method::inversion};
  const double table_error = problem.table->relative_error(count);
  // Among correlated grains there is no finer series, so the error takes in any step nearby.
  const double steps_allowed = is_correlated && may_hide_steps(problem, time) ? 2 : 0;
  for (std::size_t edge = 1; edge <= count; ++edge) {
    const EdgeEstimate& own = inverter.estimates()[edge];
    const bool capped = own.chernoff < own.error() && own.window.time > 0;
    reach.value[edge] += capped ? std::clamp(own.value, 0.0, own.chernoff) : own.value;
    reach.error[edge] = capped ? own.chernoff : own.error() + table_error * std::abs(own.value);
    reach.error[edge] += steps_allowed * own.largest_step();
  }
  return reach;
}

} // namespace fissura

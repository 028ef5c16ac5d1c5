// Where crossing times come in lumps, the transform of their sum dies away and then revives at the
// frequencies of the lumps. Thousands of frequencies are tried, and nearly all drop out within a
// few grains, so only the few that live need to be carried to the edges.
//
// The series is Abate and Whitt's, as in `Window`. The coarse one has `Spectrum::terms` terms. With
// `ratio_k` the product of transforms at `s_k` over that at `s_0`, a fine one adds to its value
//
//   chernoff Σ Re((fine weight_k - coarse weight_k) ratio_k).
//
// No grain can raise `|ratio_k|`, so a term that has become negligible stays so. A first pass, over
// a few stand-ins for the grains, finds the terms that live; a second takes those through the real
// grains. Budgets and costs are counted in turns of one node of a crossing law by one term. They,
// and the limits that have no derivation beside them, are chosen.

#include <algorithm>
#include <bit>

#include "crossing_rule.hpp"
#include "fissura/base/progress.hpp"
#include "transform_table.hpp"
#include "turning_nodes.hpp"

namespace fissura {
namespace {

using Complex = std::complex<double>;

/// Grains that share a K.
struct GrainGroup {
  double k;
  std::size_t count;
};

/// Stand-ins enough to follow the spread of K, which blurs lumps.
constexpr std::size_t many_ranks = 128;

/// The terms of a product of transforms that still matter, each over the term at `s_0`.
class LivingTerms {
public:
  struct Term {
    std::size_t index;
    Complex ratio;
  };

  LivingTerms(const Window& window, std::size_t terms, double least)
      : window_(window), least_(least) {
    for (std::size_t index = first_tapered; index < terms; ++index) {
      terms_.push_back({index, 1});
    }
  }

  [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }
  [[nodiscard]] std::size_t work() const { return work_; }

  void restart() {
    for (Term& term : terms_) {
      term.ratio = 1;
    }
    factors_.clear();
  }

  /// Finds the transform that `multiply` will use.
  void take(const CrossingLaw& law) {
    check_in();
    TurningNodes nodes(law, window_, 0);
    constexpr double least_divisor = 1e-300;
    const double first = std::max(law.at_once + nodes.next().real(), least_divisor);
    factors_.clear();
    std::size_t following = 1;
    for (const Term& term : terms_) {
      if (term.index != following) {
        nodes.seek(term.index);
      }
      work_ += (term.index == following ? 1 : cost_of_seeking) * law.times.size() + cost_of_term;
      following = term.index + 1;
      factors_.push_back((law.at_once + nodes.next()) / first);
    }
    work_ += cost_of_node * law.times.size();
  }

  /// Whether a term beyond the coarse series is larger than those by which it judged its error.
  [[nodiscard]] bool revive() const {
    constexpr double least_seen = 1e-7;
    constexpr double margin = 2;
    double seen = least_seen;
    double beyond = 0;
    for (const auto& [index, ratio] : terms_) {
      if (index >= first_unseen) {
        beyond = std::max(beyond, std::abs(ratio));
      } else if (index >= first_judged) {
        seen = std::max(seen, std::abs(ratio));
      }
    }
    return beyond > margin * seen;
  }

  /// By the transform of `count` grains, through repeated squaring. Drops the terms that die.
  void multiply(std::size_t count) {
    constexpr double negligible_norm = 1e-60; // More squaring would reach slow subnormal numbers.
    std::size_t kept = 0;
    for (std::size_t at = 0; at < terms_.size(); ++at) {
      Complex ratio = terms_[at].ratio;
      Complex square = factors_[at];
      for (std::size_t left = count; left > 0; left /= 2) {
        ratio *= left % 2 == 1 ? square : 1;
        square = std::norm(square) < negligible_norm ? 0 : square * square;
      }
      if (std::norm(ratio) > least_ * least_) {
        factors_[kept] = factors_[at];
        terms_[kept++] = {terms_[at].index, ratio};
      }
    }
    work_ += cost_of_term * terms_.size();
    terms_.resize(kept);
  }

private:
  /// Below this the coarse series' taper is 1 to within 1e-10, so the fine one adds nothing.
  static constexpr std::size_t first_tapered = Spectrum::terms / 3;
  /// Between these the coarse series' two tapers differ by 0.5 or more, so its error shows such
  /// terms. Beyond, both fall to 0.
  static constexpr std::size_t first_judged = Spectrum::terms / 2;
  static constexpr std::size_t first_unseen = 2 * Spectrum::terms / 3;

  static constexpr std::size_t cost_of_node = 100;   ///< To set one up.
  static constexpr std::size_t cost_of_seeking = 40; ///< A complex exponential, for each node.
  static constexpr std::size_t cost_of_term = 16;    ///< A complex quotient or power.

  Window window_;
  double least_;
  std::vector<Term> terms_;
  std::vector<Complex> factors_;
  std::size_t work_ = 0;
};

/// Stand-ins for the first `count` grains: their own values of K if those are few, and otherwise so
/// many evenly spaced ranks, a power of two. `many_ranks` come in an order that soon covers the
/// whole range, since the budget may run out before the last.
std::vector<GrainGroup> stand_ins(const SteadyProblem& problem, std::size_t count,
                                  std::size_t ranks) {
  std::vector<double> values(count);
  for (std::size_t grain = 0; grain < count; ++grain) {
    values[grain] = problem.k(grain);
  }
  std::ranges::sort(values);

  // It is odd, so it visits every rank; and 49/128 is near the golden section, 0.382.
  constexpr std::size_t stride = 49;
  std::vector<GrainGroup> groups;
  for (std::size_t turn = 0; turn < ranks; ++turn) {
    const std::size_t rank = turn * stride % ranks;
    const std::size_t from = rank * count / ranks;
    const std::size_t to = (rank + 1) * count / ranks;
    if (from == to) {
      continue;
    }
    const double k = values[(from + to) / 2];
    if (const auto same = std::ranges::find(groups, k, &GrainGroup::k); same != groups.end()) {
      same->count += to - from;
    } else {
      groups.push_back({k, to - from});
    }
  }
  return groups;
}

/// As many terms as can be afforded, and for many grains enough to reach the lumps' frequencies.
std::size_t choose_terms(const SteadyProblem& problem, const Window& window, std::size_t last_edge,
                         std::size_t budget, bool may_hide) {
  constexpr std::size_t most = 1 << 19;
  constexpr std::size_t fewest = 1 << 8;
  constexpr double harmonics = 8;
  constexpr std::size_t cost_beside_nodes = 32; // A term is taken, and then multiplied.
  // Where the terms are needed, the budget has to cover only the few groups in which most die.
  constexpr std::size_t groups_if_needed = 8;
  constexpr std::size_t spare_groups = 4;

  const std::vector<GrainGroup> groups = stand_ins(problem, last_edge, many_ranks);
  // Term k has k waves in a period. This one has a wave for each mean crossing, of time/last_edge.
  const double lumps = window.period() / window.time * static_cast<double>(last_edge);
  // A grain that always breaks at once, or never in time, has no nodes, and is no guide to the
  // rest.
  const CrossingRule coarse(problem, window, problem.grains.size, fewest);
  const double busiest = std::ranges::max(groups, {}, [&](const GrainGroup& group) {
                           return coarse.at(group.k).times.size();
                         }).k;
  std::size_t terms = fewest;
  for (; terms < most; terms *= 2) {
    const CrossingRule rule(problem, window, problem.grains.size, 2 * terms);
    const std::size_t nodes = rule.at(busiest).times.size();
    const std::size_t cost = 2 * terms * (nodes + cost_beside_nodes); // Of a group, after doubling.
    const bool needed = may_hide && static_cast<double>(terms) < harmonics * lumps;
    if (cost * (needed ? groups_if_needed : spare_groups + groups.size()) > budget) {
      break;
    }
  }
  return terms;
}

/// The fine series' weights, less what the coarse one has counted already.
std::vector<TermWeights> correction_weights(const Window& window, const LivingTerms& living,
                                            std::size_t terms) {
  std::vector<TermWeights> weights(terms, TermWeights(window, 0, terms));
  for (const LivingTerms::Term& term : living.terms()) {
    weights[term.index] = TermWeights(window, term.index, terms);
    if (term.index < Spectrum::terms) {
      weights[term.index].value -= TermWeights(window, term.index, Spectrum::terms).value;
    }
  }
  return weights;
}

/// Adds the living terms to the value, and replaces the coarse series' blur with the fine one's.
void correct(EdgeEstimate& estimate, const LivingTerms& living,
             const std::vector<TermWeights>& weights) {
  double value = 0;
  double gap = 0;
  double slope_gap = 0;
  for (const auto& [index, ratio] : living.terms()) {
    value += (weights[index].value * ratio).real();
    gap += (weights[index].gap * ratio).real();
    slope_gap += (weights[index].slope_gap * ratio).real();
  }
  estimate.value += estimate.chernoff * value;
  estimate.blur = estimate.chernoff * error_from_gaps(gap, slope_gap);
}

/// The most that the living terms can add, over the Chernoff bound. Later grains only lessen it.
double largest_correction(const LivingTerms& living, const Window& window) {
  double sum = 0;
  for (const auto& [index, ratio] : living.terms()) {
    sum += std::abs(window.weight(index) * ratio);
  }
  return sum;
}

} // namespace

void resolve_steps(const SteadyProblem& problem, const std::vector<std::size_t>& edges,
                   std::vector<EdgeEstimate>& estimates, std::size_t budget) {
  const Grains& grains = problem.grains;
  const Window window = estimates[edges[0]].window;
  const bool sharp = std::ranges::all_of(
      edges, [&](std::size_t edge) { return estimates[edge].blur <= tolerable_blur; });
  const std::size_t terms =
      choose_terms(problem, window, edges.back(), budget, sharp || problem.table->pieces().empty());
  const CrossingRule whole(problem, window, grains.size, terms);
  const CrossingRule last(problem, window, grains.last_size, terms);

  // A term is dropped once its ratio, times the Chernoff bound, is below this.
  constexpr double negligible_term = 1e-8;
  // A weight is about 1/(π k). Tapered, those of the longest series add up to 2.75.
  constexpr double sum_of_weights = 3;
  const double least = negligible_term / std::max(1.0, estimates[edges[0]].chernoff);
  LivingTerms living(window, terms, least);
  constexpr std::size_t few_ranks = 8; // A law with a density has many nodes, so each costs more.
  const std::size_t ranks = problem.table->pieces().empty() ? many_ranks : few_ranks;
  for (const GrainGroup& group :
       stand_ins(problem, std::min(edges[0], grains.count() - 1), ranks)) {
    if (living.work() < budget) {
      living.take(whole.at(group.k));
      living.multiply(group.count);
    }
  }

  const bool revives = living.revive();
  if (!revives && sharp) {
    return;
  }
  double unseen = largest_correction(living, window);
  const std::vector<TermWeights> weights = correction_weights(window, living, terms);
  const auto affordable = [&] { return living.work() < 2 * budget; };

  living.restart();
  std::size_t grain = 0;
  for (const std::size_t edge : edges) {
    while (grain < edge && affordable() && !living.terms().empty()) {
      const auto is_like_last = [&](std::size_t own) {
        return own > 0 && problem.k(own) == problem.k(own - 1) && grains.length(own) == grains.size;
      };
      if (!is_like_last(grain)) {
        living.take((grains.length(grain) == grains.size ? whole : last).at(problem.k(grain)));
      }
      const std::size_t first = grain++;
      while (grain < edge && is_like_last(grain)) {
        ++grain;
      }
      living.multiply(grain - first);
      if (!affordable()) {
        unseen = std::min(unseen, largest_correction(living, window));
      }
    }
    EdgeEstimate& estimate = estimates[edge];
    if (grain == edge || living.terms().empty()) {
      correct(estimate, living, weights);
    } else if (revives && estimate.faded) { // The budget ran out before this edge.
      estimate.blur += std::min(estimate.chernoff * unseen, estimate.largest_step());
    }
    estimate.other += sum_of_weights * least * estimate.chernoff;
  }
}

} // namespace fissura

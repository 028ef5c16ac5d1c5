#include "fissura/model/toughness.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numbers>
#include <stdexcept>

#include "checks.hpp"
#include "fissura/base/quadrature.hpp"
#include "fissura/base/roots.hpp"
#include "fissura/base/special_functions.hpp"

namespace fissura {

Tails normal_tails(double score) {
  const double tail = std::erfc(std::abs(score) / std::numbers::sqrt2) / 2;
  return score < 0 ? Tails::from_below(tail) : Tails::from_above(tail);
}

double normal_score(Tails probability) {
  const double smaller = std::max(std::min(probability.below, probability.above), 1e-300);
  const double score = std::numbers::sqrt2 * inverse_erfc(2 * smaller);
  return probability.below < probability.above ? -score : score;
}

namespace {

Tails tails_of(const BetaToughness& law, double k) {
  if (k <= law.min || k >= law.max) {
    return Tails::from_below(k <= law.min ? 0 : 1);
  }
  const double range = law.max - law.min;
  const double x = (k - law.min) / range;
  if (x < law.alpha / (law.alpha + law.beta)) {
    return Tails::from_below(beta_below(law.alpha, law.beta, x));
  }
  return Tails::from_above(beta_below(law.beta, law.alpha, (law.max - k) / range));
}
Tails tails_of(const WeibullToughness& law, double k) {
  const double hazard = std::pow(std::max(k - law.min, 0.0) / law.scale, law.modulus);
  return {-std::expm1(-hazard), std::exp(-hazard)};
}
Tails tails_of(const LognormalToughness& law, double k) {
  return k > 0 ? normal_tails(std::log(k / law.median) / law.sigma) : Tails{0, 1};
}
Tails tails_of(const UniformToughness& law, double k) {
  const double inside = std::clamp(k, law.min, law.max);
  return {(inside - law.min) / (law.max - law.min), (law.max - inside) / (law.max - law.min)};
}
Tails tails_of(const NormalToughness& law, double k) {
  const Tails cut = normal_tails(-law.mean / law.deviation);
  const Tails whole = normal_tails((std::max(k, 0.0) - law.mean) / law.deviation);
  return {std::clamp((whole.below - cut.below) / cut.above, 0.0, 1.0), whole.above / cut.above};
}
Tails tails_of(const ConstantToughness& law, double k) {
  return Tails::from_below(k >= law.value ? 1 : 0);
}
Tails tails_of(const SampledToughness& law, double k) {
  const auto size = static_cast<double>(law.values.size());
  const auto below =
      static_cast<double>(std::ranges::upper_bound(law.values, k) - law.values.begin());
  return {below / size, (size - below) / size};
}
Tails tails_of(const TabulatedToughness& law, double k) {
  const auto next =
      static_cast<std::size_t>(std::ranges::upper_bound(law.values, k) - law.values.begin());
  if (next == 0 || next == law.values.size()) {
    return Tails::from_below(next == 0 ? 0 : 1);
  }
  const double density = (law.probabilities[next] - law.probabilities[next - 1]) /
                         (law.values[next] - law.values[next - 1]);
  return {law.probabilities[next - 1] + density * (k - law.values[next - 1]),
          1 - law.probabilities[next] + density * (law.values[next] - k)};
}

/// Bisects the bit patterns of doubles, which cannot fail.
template <class Law> double bisect_quantile(const Law& law, Tails p, double from, double to) {
  auto low = std::bit_cast<std::uint64_t>(from);
  auto high = std::bit_cast<std::uint64_t>(to);
  while (low < high) {
    const std::uint64_t middle = low + (high - low) / 2;
    const Tails found = tails_of(law, std::bit_cast<double>(middle));
    if (p.below < p.above ? found.below >= p.below : found.above <= p.above) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return std::bit_cast<double>(low);
}

double quantile_of(const BetaToughness& law, Tails p) {
  try {
    const double x = p.below < p.above ? beta_quantile_below(law.alpha, law.beta, p.below)
                                       : beta_quantile_above(law.alpha, law.beta, p.above);
    // Boost's iteration can stop short in the far tails of extreme shapes.
    const double k = law.min + x * (law.max - law.min);
    const Tails found = tails_of(law, k);
    const double miss = p.below < p.above ? found.below / p.below : found.above / p.above;
    if (std::abs(miss - 1) < 1e-9) {
      return k;
    }
  } catch (const std::runtime_error&) {
    return bisect_quantile(law, p, law.min, law.max);
  }
  return bisect_quantile(law, p, law.min, law.max);
}
double quantile_of(const WeibullToughness& law, Tails p) {
  const double hazard = p.below < p.above ? -std::log1p(-p.below) : -std::log(p.above);
  return law.min + law.scale * std::pow(hazard, 1 / law.modulus);
}
double quantile_of(const LognormalToughness& law, Tails p) {
  return law.median * std::exp(law.sigma * normal_score(p));
}
double quantile_of(const UniformToughness& law, Tails p) {
  return law.min + p.below * (law.max - law.min);
}
double quantile_of(const NormalToughness& law, Tails p) {
  const Tails cut = normal_tails(-law.mean / law.deviation);
  const Tails whole{cut.below + p.below * cut.above, p.above * cut.above};
  return std::max(0.0, law.mean + law.deviation * normal_score(whole));
}
double quantile_of(const ConstantToughness& law, Tails /*p*/) { return law.value; }
double quantile_of(const SampledToughness& law, Tails p) {
  const auto size = static_cast<double>(law.values.size());
  return law.values[static_cast<std::size_t>(std::clamp(std::ceil(p.below * size), 1.0, size)) - 1];
}
double quantile_of(const TabulatedToughness& law, Tails p) {
  const double below = std::clamp(p.below, 1e-300, 1.0);
  const auto next = static_cast<std::size_t>(std::ranges::lower_bound(law.probabilities, below) -
                                             law.probabilities.begin());
  const double share = (below - law.probabilities[next - 1]) /
                       (law.probabilities[next] - law.probabilities[next - 1]);
  return std::lerp(law.values[next - 1], law.values[next], share);
}

Tails straight_tails(const Toughness& toughness, double k) {
  return std::visit([k](const auto& law) { return tails_of(law, k); }, toughness);
}

double straight_quantile(const Toughness& toughness, Tails p) {
  return std::visit([p](const auto& law) { return quantile_of(law, p); }, toughness);
}

/// The points at which the CDF jumps or turns, and the jumps among them. A smooth law has neither.
struct Breaks {
  std::vector<double> points;
  std::vector<ToughnessAtom> atoms;
  bool flat_between = false;
};

void add_atom(std::vector<ToughnessAtom>& atoms, double value, double probability) {
  if (!atoms.empty() && atoms.back().value == value) {
    atoms.back().probability += probability;
  } else if (probability > 0) {
    atoms.push_back({value, probability});
  }
}

Breaks breaks_of(const BetaToughness& /*law*/) { return {}; }
Breaks breaks_of(const WeibullToughness& /*law*/) { return {}; }
Breaks breaks_of(const LognormalToughness& /*law*/) { return {}; }
Breaks breaks_of(const NormalToughness& /*law*/) { return {}; }
Breaks breaks_of(const UniformToughness& law) { return {{law.min, law.max}}; }
Breaks breaks_of(const ConstantToughness& law) { return {{law.value}, {{law.value, 1}}, true}; }
Breaks breaks_of(const SampledToughness& law) {
  Breaks breaks{law.values, {}, true};
  for (const double value : law.values) {
    add_atom(breaks.atoms, value, 1 / static_cast<double>(law.values.size()));
  }
  return breaks;
}
Breaks breaks_of(const TabulatedToughness& law) {
  Breaks breaks{law.values};
  for (std::size_t row = 1; row < law.values.size(); ++row) {
    if (law.values[row] == law.values[row - 1]) {
      add_atom(breaks.atoms, law.values[row], law.probabilities[row] - law.probabilities[row - 1]);
    }
  }
  return breaks;
}

Breaks straight_breaks(const Toughness& toughness) {
  return std::visit([](const auto& law) { return breaks_of(law); }, toughness);
}

/// The corners of a table, or quantiles that close in on both ends of a smooth law.
std::vector<double> landmarks_of(const Toughness& toughness) {
  std::vector<double> marks = straight_breaks(toughness).points;
  if (marks.empty()) {
    for (const double tail : {1e-24, 1e-18, 1e-13, 1e-9, 1e-6, 1e-4, 3e-3, 0.05, 0.3}) {
      marks.push_back(straight_quantile(toughness, Tails::from_below(tail)));
      marks.push_back(straight_quantile(toughness, Tails::from_above(tail)));
    }
  }
  std::ranges::sort(marks);
  marks.erase(std::unique(marks.begin(), marks.end()), marks.end());
  return marks;
}

template <class... Laws> std::vector<Toughness> one_of_each(const std::variant<Laws...>& /*any*/) {
  return {Laws{}...};
}

/// Probabilities that were summed may end a rounding error from 1, which would leave a false tail.
void end_at_one(std::vector<double>& probabilities) {
  const double top = std::min(probabilities.back(), 1.0);
  for (double& probability : probabilities) {
    if (probability >= top) {
      probability = 1;
    }
  }
}

double squared_half_cosine(double angle) { return (1 + std::cos(angle)) / 2; }

/// The parameters that are toughnesses.
using Sizes = std::vector<double*>;

Sizes each_of(std::vector<double>& values) {
  Sizes sizes;
  for (double& value : values) {
    sizes.push_back(&value);
  }
  return sizes;
}

Sizes sizes_of(BetaToughness& law) { return {&law.min, &law.max}; }
Sizes sizes_of(WeibullToughness& law) { return {&law.scale, &law.min}; }
Sizes sizes_of(LognormalToughness& law) { return {&law.median}; }
Sizes sizes_of(UniformToughness& law) { return {&law.min, &law.max}; }
Sizes sizes_of(NormalToughness& law) { return {&law.mean, &law.deviation}; }
Sizes sizes_of(ConstantToughness& law) { return {&law.value}; }
Sizes sizes_of(SampledToughness& law) { return each_of(law.values); }
Sizes sizes_of(TabulatedToughness& law) { return each_of(law.values); }

} // namespace

Toughness scaled(Toughness toughness, double factor) {
  for (double* size : std::visit([](auto& law) { return sizes_of(law); }, toughness)) {
    *size *= factor;
  }
  return toughness;
}

std::string_view name_of(const Toughness& toughness) {
  return std::visit([](const auto& law) { return law.name; }, toughness);
}

std::vector<Toughness> blank_toughnesses() { return one_of_each(Toughness{}); }

ToughnessLaw::ToughnessLaw(Toughness toughness, double max_deflection)
    : toughness_(std::move(toughness)), max_deflection_(max_deflection) {
  check_toughness(toughness_, max_deflection_);
  if (auto* table = std::get_if<TabulatedToughness>(&toughness_)) {
    end_at_one(table->probabilities);
  }
  if (max_deflection_ > 0) {
    landmarks_ = landmarks_of(toughness_);
    stepped_ = straight_breaks(toughness_).flat_between;
  }
}

Tails ToughnessLaw::tails(double k) const {
  if (max_deflection_ == 0 || k <= 0 || std::isinf(k)) {
    return straight_tails(toughness_, k);
  }
  static const std::vector<QuadraturePoint> fine = gauss_rule(10);
  static const std::vector<QuadraturePoint> single = gauss_rule(1);

  Tails sum{0, 0};
  auto mark = std::ranges::lower_bound(landmarks_, k);
  for (double from = 0; from < max_deflection_;) {
    double to = max_deflection_;
    if (mark != landmarks_.begin()) {
      to = std::min(to, 2 * std::acos(std::sqrt(*--mark / k)));
    }
    for (const QuadraturePoint& point : stepped_ ? single : fine) {
      const Tails here =
          straight_tails(toughness_, k * squared_half_cosine(std::lerp(from, to, point.x)));
      sum.below += here.below * point.weight * (to - from);
      sum.above += here.above * point.weight * (to - from);
    }
    from = to;
  }
  return {sum.below / (sum.below + sum.above), sum.above / (sum.below + sum.above)};
}

double ToughnessLaw::quantile(Tails probability) const {
  const double low = straight_quantile(toughness_, probability);
  if (max_deflection_ == 0) {
    return low;
  }
  const auto excess = [&](double k) {
    const Tails found = tails(k);
    return probability.below < probability.above
               ? std::log(std::max(found.below, 1e-300) / probability.below)
               : std::log(probability.above / std::max(found.above, 1e-300));
  };
  const double high = low / squared_half_cosine(max_deflection_);
  if (excess(low) >= 0) {
    return low;
  }
  return excess(high) <= 0 ? high : find_root(excess, low, high, 36);
}

bool ToughnessLaw::is_listed() const {
  const Breaks breaks = straight_breaks(toughness_);
  return breaks.flat_between || breaks.points.size() > 2;
}

std::vector<double> ToughnessLaw::landmarks() const {
  std::vector<double> marks = landmarks_of(toughness_);
  for (const double mark : landmarks_) {
    marks.push_back(mark / squared_half_cosine(max_deflection_));
  }
  std::ranges::sort(marks);
  marks.erase(std::unique(marks.begin(), marks.end()), marks.end());
  return marks;
}

std::vector<ToughnessAtom> ToughnessLaw::atoms() const {
  if (max_deflection_ > 0) {
    return {};
  }
  return straight_breaks(toughness_).atoms;
}

} // namespace fissura

#include "fissura/model/flaw_sizes.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "checks.hpp"
#include "fissura/base/require.hpp"

namespace fissura {
namespace {

/// The chances of a size up to this, and of a larger one. Most laws have the form of a law of
/// toughness, and borrow its tails.
using SizeTails = std::function<Tails(double)>;

SizeTails borrowed_tails(Toughness same_form) {
  return [law = ToughnessLaw(std::move(same_form))](double size) { return law.tails(size); };
}

SizeTails size_tails(const LognormalSizes& law) {
  return borrowed_tails(LognormalToughness{law.median, law.sigma});
}

SizeTails size_tails(const WeibullSizes& law) {
  return borrowed_tails(WeibullToughness{law.modulus, law.scale, law.min});
}

SizeTails size_tails(const ParetoSizes& law) {
  return [law](double size) {
    const double log_above = -law.exponent * std::log(std::max(size / law.min, 1.0));
    return Tails{-std::expm1(log_above), std::exp(log_above)};
  };
}

SizeTails size_tails(const UniformSizes& law) {
  return borrowed_tails(UniformToughness{law.min, law.max});
}

SizeTails size_tails(const SampledSizes& law) {
  return borrowed_tails(SampledToughness{law.values});
}

SizeTails size_tails(const TabulatedSizes& law) {
  return borrowed_tails(TabulatedToughness{law.values, law.probabilities});
}

} // namespace

std::string_view name_of(const FlawSizes& sizes) {
  return std::visit([](const auto& law) { return law.name; }, sizes);
}

std::vector<FlawSizes> blank_flaw_sizes() {
  return {LognormalSizes{}, WeibullSizes{}, ParetoSizes{},
          UniformSizes{},   SampledSizes{}, TabulatedSizes{}};
}

double smallest_size(const FlawSizes& sizes) {
  check_flaw_sizes("sizes", sizes);
  return std::visit(
      [](const auto& law) {
        if constexpr (requires { law.min; }) {
          return law.min;
        } else {
          return law.values.front();
        }
      },
      sizes);
}

std::vector<double> start_chances(const FlawSizes& sizes, std::span<const double> edges) {
  check_flaw_sizes("sizes", sizes);
  require(!edges.empty(), "edges is empty; give at least one");
  require_rising("edges", edges, Ties::allowed);
  // A listed size that is written as an edge is at it, whichever way the two were rounded.
  constexpr double rounding = 1e-14;
  const bool is_listed =
      std::holds_alternative<SampledSizes>(sizes) || std::holds_alternative<TabulatedSizes>(sizes);
  const double slack = is_listed ? 1 + rounding : 1;

  const SizeTails tails = std::visit([](const auto& law) { return size_tails(law); }, sizes);
  std::vector<double> chances;
  chances.reserve(edges.size());
  Tails before{0, 1};
  for (const double edge : edges.first(edges.size() - 1)) {
    const Tails here = tails(std::max(edge, 0.0) * slack);
    chances.push_back(chance_between(before, here));
    before = here;
  }
  chances.push_back(before.above);
  return chances;
}

} // namespace fissura

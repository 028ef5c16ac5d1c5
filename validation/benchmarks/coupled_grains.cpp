#include "coupled_grains.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/physics/quantile.hpp"

namespace fissura {

double draw_share(std::mt19937_64& random) {
  return (static_cast<double>(random() >> 11) + 0.5) * 0x1p-53;
}

SlowGrains::SlowGrains(const Scenario& scenario, const Plan& plan, std::vector<RuledOut> ruled_out)
    : scenario_(scenario), plan_(plan),
      grains_(cut_grains(scenario.cracks[0], scenario.material.grain_size)),
      poisson_(scenario.material.grain_lengths == GrainLengths::poisson),
      ruled_out_(std::move(ruled_out)) {
  ruled_out_.resize(grains_.count());
  const ToughnessLaw law = scenario.material.toughness_law();
  const double factor = std::ranges::min(scenario.service, {}, &ServiceStep::factor).factor;
  for (auto k = grains_.k.begin(); k != grains_.k.end(); ++k) {
    const auto end = k + std::min<std::ptrdiff_t>(poisson_ ? 40 : 1, grains_.k.end() - k);
    const double lost = ruled_out_[tails_.size()].to - ruled_out_[tails_.size()].from;
    tails_.push_back(std::max(law.tails(factor * *std::min_element(k, end)).above - lost, 0.0));
    hazards_.push_back(hazards_.back() +
                       std::min(50.0, -std::log1p(-std::min(tails_.back() / (1 - lost), 1.0))));
  }
}

double SlowGrains::length() const {
  return static_cast<double>(grains_.count() - 1) + grains_.last_size / grains_.size;
}

std::vector<SlowGrain> SlowGrains::draw(std::mt19937_64& random) const {
  const double highest = std::ranges::max(scenario_.service, {}, &ServiceStep::factor).factor;
  std::vector<SlowGrain> drawn;
  for (double start = 0;;) {
    const auto grain = poisson_ ? poisson_after(start, random) : regular_after(start, random);
    if (!grain) {
      return drawn;
    }
    drawn.push_back(*grain);
    if (grain->toughness * scenario_.material.growth.arrest_ratio() >= highest * grain->k) {
      return drawn;
    }
    start = grain->start + grain->length;
  }
}

SlowGrain SlowGrains::regular_grain(std::size_t grain, double tail) const {
  return {static_cast<double>(grain), grains_.length(grain) / grains_.size, grains_.k[grain],
          toughness(tail), tail};
}

std::optional<SlowGrain> SlowGrains::regular_after(double start, std::mt19937_64& random) const {
  const double target =
      hazards_[static_cast<std::size_t>(std::ceil(start))] - std::log(draw_share(random));
  const auto grain =
      static_cast<std::size_t>(std::ranges::upper_bound(hazards_, target) - hazards_.begin() - 1);
  if (grain == grains_.count()) {
    return {};
  }
  const double tail = draw_share(random) * tails_[grain];
  const auto [from, to] = ruled_out_[grain];
  return regular_grain(grain, tail < from ? tail : tail + (to - from));
}

std::optional<SlowGrain> SlowGrains::poisson_after(double start, std::mt19937_64& random) const {
  const Crack& crack = scenario_.cracks[0];
  while (start < length()) {
    const double size = std::min(-std::log(draw_share(random)), length() - start);
    if (const double tail = draw_share(random); tail < tails_[static_cast<std::size_t>(start)]) {
      const double from = crack.start + start * grains_.size;
      return SlowGrain{start, size,
                       crack.scale * smallest_k(crack.path, from, from + size * grains_.size),
                       toughness(tail), tail};
    }
    start += size;
  }
  return {};
}

double SlowGrains::toughness(double tail) const {
  return plan_.k_unit() *
         toughness_at(plan_.cracks()[0], static_cast<float>(tail), static_cast<float>(1 - tail));
}

} // namespace fissura

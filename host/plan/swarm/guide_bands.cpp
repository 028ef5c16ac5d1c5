#include "guide_bands.hpp"

#include <algorithm>
#include <cmath>

namespace fissura::swarm {
namespace {

/// The nodes at which bands end. The rise allowed within a band grows until there are few enough.
std::vector<std::size_t> band_ends(std::span<const GuideNode> nodes, double depth,
                                   std::size_t most) {
  const double top = std::ranges::max(nodes, {}, &GuideNode::log_chance).log_chance;
  const auto level = [&](std::size_t node) {
    return std::max(nodes[node].log_chance, top - depth);
  };
  for (double allowed = 1.2;; allowed *= 1.3) {
    std::vector<std::size_t> ends;
    std::size_t start = 0;
    for (std::size_t node = 1; node + 1 < nodes.size(); ++node) {
      if (std::abs(level(node + 1) - level(start)) > allowed) {
        ends.push_back(start = node);
      }
    }
    ends.push_back(nodes.size() - 1);
    if (ends.size() <= most) {
      return ends;
    }
  }
}

/// Of the chance over time, with its logarithm straight from each node to the next.
double log_of_mean(std::span<const GuideNode> nodes, const GuideNode& best) {
  constexpr double steepest = 8; // The fall that is taken for one to 0.
  double sum = 0;
  double time = 0;
  for (std::size_t node = 0; node + 1 < nodes.size(); ++node) {
    const double width = nodes[node + 1].lateness - nodes[node].lateness;
    const double left = std::exp(nodes[0].lateness - nodes[node].lateness);
    const double first = nodes[node].log_chance - best.log_chance;
    const double second = nodes[node + 1].log_chance - best.log_chance - width;
    const bool is_cliff = !nodes[node].is_alive() || !nodes[node + 1].is_alive();
    const double fall = is_cliff ? steepest : std::abs(first - second);
    sum += left * width * std::exp(std::max(first, second)) * mean_growth(-fall);
    time += left * -std::expm1(-width);
  }
  return best.is_alive() && time > 0 ? best.log_chance + std::log(sum / time) : best.log_chance;
}

} // namespace

Moment moment_of(const SwarmCrack& crack, const SwarmTables& tables, double lateness) {
  const int phase = lateness < lateness_after_test ? 0 : 1;
  const Phase& own = tables.phases[phase];
  const double exponent = phase * lateness_after_test - lateness;
  if (const double left = own.length * std::exp(exponent);
      phase == 0 && left < tables.opens.elapsed) {
    return {tables.opens.row, 0, tables.opens.elapsed - left};
  }
  const Moment moment = crack.moment_at(own.start + own.length * std::abs(std::expm1(exponent)));
  if (phase_of(tables, moment) != phase) {
    return phase == 0 ? tables.opens : Moment{tables.opens.row + 1};
  }
  return is_after(tables.history, moment, tables.closes) ? tables.closes : moment;
}

GuideBands find_bands(const SwarmCrack& crack, const SwarmTables& tables,
                      const GuideColumn& column) {
  // By phase. Times just before the test's end are rare, so high chances there count for less.
  constexpr double depths[2] = {22, 10};
  constexpr std::size_t counts[2] = {10, 5};
  static_assert(counts[0] + counts[1] <= most_bands);
  GuideBands found;
  for (int phase = 0; phase < 2 && tables.has_test; ++phase) {
    const std::span<const GuideNode> nodes = column.nodes_of(phase);
    std::size_t start = 0;
    for (const std::size_t end : band_ends(nodes, depths[phase], counts[phase])) {
      const std::span<const GuideNode> own = nodes.subspan(start, end - start + 1);
      const GuideNode& best = *std::ranges::max_element(own, {}, &GuideNode::log_chance);
      found.bands.push_back(
          {moment_of(crack, tables, nodes[end].lateness), log_of_mean(own, best)});
      found.nodes.push_back(&best);
      found.log_unit = std::max(found.log_unit, found.bands.back().worth);
      start = end;
    }
    found.bands.back().end = phase == 0 ? tables.opens : tables.closes;
  }
  for (Band& band : found.bands) {
    band.worth = band.worth > log_of_none ? std::exp(band.worth - found.log_unit) : 0;
  }
  return found;
}

} // namespace fissura::swarm

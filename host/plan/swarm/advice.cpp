#include "advice.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fissura::swarm {
namespace {

/// The chance of each slice on the way to failure, and then that of an aimed grain.
std::vector<double> best_choices(const GuideNode& node, std::span<const Slice> slices) {
  constexpr double left_to_aim = 0.8; // The slices keep the rest, since aims may be wide.
  std::vector<double> choices(slices.size() + 1);
  for (std::size_t slice = 0; slice < slices.size(); ++slice) {
    const SliceChance& own = node.slices[slice];
    choices[slice] = slices[slice].mass * std::max(own.ratio - left_to_aim * own.aimed, 0.0);
    choices.back() += slices[slice].mass * left_to_aim * own.aimed;
  }
  return choices;
}

/// Gives every slice a share: those just past a cliff, all that can be crossed, and all there are.
void hedge(std::vector<double>& choices, std::span<const Slice> slices, double spill) {
  constexpr double as_if_crossable = 0.02;
  constexpr double as_by_nature = 0.015;
  constexpr double widest_growth = 2;
  std::size_t crossable = slices.size();
  while (crossable > 1 && choices[crossable - 1] == 0) {
    --crossable;
  }
  const double crossable_mass = slices[crossable - 1].below + slices[crossable - 1].mass;
  double spilt = 0;
  for (std::size_t slice = 0; slice < slices.size(); ++slice) {
    const double mass = slices[slice].mass;
    const double growth = slice > 0 ? std::min(mass / slices[slice - 1].mass, widest_growth) : 0;
    spilt = std::max(choices[slice], spill * growth * spilt);
    choices[slice] = spilt + as_by_nature * mass +
                     (slice < crossable ? as_if_crossable * mass / crossable_mass : 0);
  }
}

/// The node itself if it has a chance, or else the nearest that has. It is null if none has.
const GuideNode* nearest_alive(std::span<const GuideNode> nodes, std::size_t node) {
  for (std::size_t gap = 0; gap < nodes.size(); ++gap) {
    if (gap <= node && nodes[node - gap].is_alive()) {
      return &nodes[node - gap];
    }
    if (node + gap < nodes.size() && nodes[node + gap].is_alive()) {
      return &nodes[node + gap];
    }
  }
  return nullptr;
}

} // namespace

void add_thresholds(std::span<const double> weights, std::vector<std::uint32_t>& thresholds) {
  const double unit = static_cast<double>(whole_chance - weights.size()) /
                      std::reduce(weights.begin(), weights.end());
  double before = 0;
  for (std::size_t index = 0; index < weights.size(); ++index) {
    thresholds.push_back(static_cast<std::uint32_t>(before * unit) +
                         static_cast<std::uint32_t>(index));
    before += weights[index];
  }
}

// After a test the earlier end of a gap is the more hopeful, and so the safer to follow. Before it
// the chance may rise with time, so both ends have a say.
void add_advice(const GuideColumn& column, std::span<const Slice> slices, const Caution& caution,
                std::vector<std::uint32_t>& advice) {
  constexpr double share_of_later = 0.35;
  for (int phase = 0; phase < 2; ++phase) {
    const std::span<const GuideNode> nodes = column.nodes_of(phase);
    for (std::size_t node = 0; node < nodes.size(); ++node) {
      std::vector<double> choices(slices.size() + 1);
      if (const GuideNode* own = nearest_alive(nodes, node)) {
        choices = best_choices(*own, slices);
      } else {
        std::ranges::transform(slices, choices.begin(), &Slice::mass);
      }
      if (phase == 0 && node + 1 < nodes.size() && nodes[node + 1].is_alive()) {
        const std::vector<double> later = best_choices(nodes[node + 1], slices);
        for (std::size_t choice = 0; choice < choices.size(); ++choice) {
          choices[choice] += share_of_later * (later[choice] - choices[choice]);
        }
      }
      hedge(choices, slices, caution.spill);
      choices.back() += phase == 0 ? caution.least_aimed : 0;
      // After a test no grain is aimed, so that choice gets no draw at all.
      add_thresholds(std::span(choices).first(slices.size() + (phase == 0 ? 1 : 0)), advice);
      if (phase == 1) {
        advice.push_back(whole_chance);
      }
    }
  }
}

// A grain that waits for a peak of load must not be taken to have missed it, so its time is the
// shorter of those from the two ends of the gap.
void add_goings(const GuideColumn& column, std::vector<Going>& goings) {
  constexpr double short_of = 0.999;
  constexpr double slowest = 1e30;
  const std::vector<GuideNode>& nodes = column.nodes();
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    const GuideNode& later = nodes[std::min(node + 1, nodes.size() - 1)];
    for (std::size_t slice = 0; slice < later.slices.size(); ++slice) {
      const SliceChance& own = nodes[node].slices[slice];
      const double slowness = std::min({own.slowness, later.slices[slice].slowness, slowest});
      goings.push_back({static_cast<float>(short_of * slowness), static_cast<float>(own.ageing)});
    }
    goings.push_back({static_cast<float>(column.slowness(nodes[node].phase())), 0});
  }
}

} // namespace fissura::swarm

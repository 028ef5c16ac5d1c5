#include "guide_column.hpp"

#include <algorithm>
#include <cmath>

namespace fissura::swarm {
namespace {

/// So that a cliff does not take every node, and one far below the best takes none.
constexpr double largest_miss = 10;

} // namespace

GuideColumn::GuideColumn(std::vector<GuideNode> nodes, const Evaluate& evaluate,
                         const Resolution& resolution, int added)
    : nodes_(std::move(nodes)) {
  constexpr std::size_t most_nodes = 96;
  find_tops();
  for (; added > 0 && nodes_.size() < most_nodes; --added) {
    double greatest_need = 1;
    std::size_t after = 0;
    for (std::size_t node = 0; node + 1 < nodes_.size(); ++node) {
      const double need = need_of_node_after(node);
      if (need > greatest_need &&
          nodes_[node + 1].lateness - nodes_[node].lateness > resolution(nodes_[node].lateness)) {
        greatest_need = need;
        after = node + 1;
      }
    }
    if (after == 0) {
      break;
    }
    const double middle = (nodes_[after - 1].lateness + nodes_[after].lateness) / 2;
    nodes_.insert(nodes_.begin() + static_cast<std::ptrdiff_t>(after), evaluate(middle));
    find_tops();
  }
  // After any test, a tip that comes later is never likelier to fail in time.
  for (std::size_t node = nodes_.size() - 1; node > 0 && nodes_[node - 1].phase() == 1; --node) {
    GuideNode& earlier = nodes_[node - 1];
    if (earlier.is_alive()) {
      earlier.log_chance = std::max(earlier.log_chance, nodes_[node].log_chance);
    }
  }
  find_bends();
}

void GuideColumn::find_tops() {
  for (const GuideNode& node : nodes_) {
    tops_[node.phase()] = std::max(tops_[node.phase()], node.log_chance);
  }
}

std::span<const GuideNode> GuideColumn::nodes_of(int phase) const {
  return {std::ranges::lower_bound(nodes_, phase, {}, &GuideNode::phase),
          std::ranges::upper_bound(nodes_, phase, {}, &GuideNode::phase)};
}

bool GuideColumn::is_inner(std::size_t node) const {
  return node > 0 && node + 1 < nodes_.size() &&
         nodes_[node - 1].phase() == nodes_[node + 1].phase();
}

/// How far it lies above the chord of its neighbours.
double GuideColumn::miss_at(std::size_t node) const {
  if (!is_inner(node)) {
    return 0;
  }
  const GuideNode& before = nodes_[node - 1];
  const GuideNode& after = nodes_[node + 1];
  const double share =
      (nodes_[node].lateness - before.lateness) / (after.lateness - before.lateness);
  return nodes_[node].log_chance - before.log_chance -
         share * (after.log_chance - before.log_chance);
}

/// Chances far below the best of their phase need less care.
double GuideColumn::tolerance_at(std::size_t node, double log_chance) const {
  constexpr double at_the_top = 0.08;
  constexpr double by_depth = 0.05;
  constexpr double deep = 35;
  const double depth = tops_[nodes_[node].phase()] - log_chance;
  return at_the_top + by_depth * depth + (depth / deep) * (depth / deep);
}

/// Above 1, the gap after this node is too wide.
double GuideColumn::need_of_node_after(std::size_t node) const {
  const GuideNode& one = nodes_[node];
  const GuideNode& other = nodes_[node + 1];
  const double higher = std::max(one.log_chance, other.log_chance);
  if (one.phase() != other.phase()) {
    return 0;
  }
  const double miss = std::max(std::abs(miss_at(node)), std::abs(miss_at(node + 1)));
  const double change = std::abs(one.log_chance - other.log_chance);
  return std::min({miss, change / 2, largest_miss}) / tolerance_at(node, higher);
}

std::vector<const GuideNode*> GuideColumn::worth_keeping() const {
  constexpr double usual_share = 0.2; // Of the tolerance. It rises as room runs out.
  constexpr double roomy = 56;
  const double crowding = std::max(static_cast<double>(nodes_.size()) - roomy, 0.0);
  const double share = usual_share * (1 + crowding / 3);
  std::vector<const GuideNode*> kept;
  bool has_just_dropped = false;
  for (std::size_t node = 0; node < nodes_.size(); ++node) {
    const GuideNode& own = nodes_[node];
    bool is_idle = false;
    if (is_inner(node) && !own.is_fixed) {
      const double best =
          std::max({nodes_[node - 1].log_chance, own.log_chance, nodes_[node + 1].log_chance});
      is_idle = std::min(std::abs(miss_at(node)), largest_miss) < share * tolerance_at(node, best);
    }
    has_just_dropped = is_idle && !has_just_dropped;
    if (!has_just_dropped) {
      kept.push_back(&own);
    }
  }
  return kept;
}

const GuideNode* GuideColumn::front(int phase) const {
  constexpr double depth_of_front = 3;
  const GuideNode* found = nullptr;
  for (const GuideNode& node : nodes_of(phase)) {
    if (node.is_alive() && node.log_chance > tops_[phase] - depth_of_front) {
      found = &node;
    }
  }
  return found;
}

double GuideColumn::slowness(int phase) const {
  const GuideNode* node = front(phase);
  return node != nullptr && node->is_alike ? node->slowness : 0;
}

// Van Leer's harmonic mean of the curvatures at a gap's two ends (1974) is of second order where
// the curve is smooth, and small next to a corner.
void GuideColumn::find_bends() {
  const auto curvature_at = [&](std::size_t node) {
    if (!is_inner(node) || !nodes_[node - 1].is_alive() || !nodes_[node + 1].is_alive()) {
      return 0.0;
    }
    const double own = nodes_[node].lateness;
    return miss_at(node) / ((own - nodes_[node - 1].lateness) * (nodes_[node + 1].lateness - own));
  };
  bends_.assign(nodes_.size(), 0);
  for (std::size_t node = 0; node + 1 < nodes_.size(); ++node) {
    const double first = curvature_at(node);
    const double second = curvature_at(node + 1);
    if (first * second > 0) {
      const double width = nodes_[node + 1].lateness - nodes_[node].lateness;
      const double monotonic = std::abs(nodes_[node + 1].log_chance - nodes_[node].log_chance);
      bends_[node] =
          std::clamp(2 * first * second / (first + second) * width * width, -monotonic, monotonic);
    }
  }
}

GuideColumn::Reading GuideColumn::read(double lateness) const {
  const auto place = static_cast<std::size_t>(
      last_where(static_cast<std::int32_t>(nodes_.size()),
                 [&](std::int32_t at) { return nodes_[at].lateness <= lateness; }));
  const GuideNode* before = &nodes_[place];
  if (place + 1 == nodes_.size() || before->phase() != before[1].phase()) {
    return {before->log_chance, before, before, 0};
  }
  const GuideNode* after = before + 1;
  const double share = (lateness - before->lateness) / (after->lateness - before->lateness);
  if (before->is_alive() && after->is_alive()) {
    const double rise = after->log_chance - before->log_chance + bends_[place] * (1 - share);
    return {before->log_chance + share * rise, before, after, share};
  }
  // The chance falls to 0 somewhere between, and steeply.
  constexpr double power = 4;
  const GuideNode* alive = before->is_alive() ? before : after;
  const double left = before->is_alive() ? 1 - share : share;
  const double log_chance = left > 0 ? alive->log_chance + power * std::log(left) : log_of_none;
  return {std::max(log_chance, log_of_none), alive, alive, 0};
}

} // namespace fissura::swarm

#pragma once

#include <functional>
#include <span>
#include <vector>

#include "fissura/physics/swarm/guide.hpp"

namespace fissura::swarm {

/// Stands for the logarithm of a chance of 0.
inline constexpr double log_of_none = -1e4;

/// Given that the next grain is in one slice.
struct SliceChance {
  double ratio = 0;  ///< The chance of failing, over that with any grain,
  double aimed = 0;  ///< and the part of it that comes from leaving the grain within its aim.
  double length = 0; ///< The mean of a Poisson grain, on the way to failure.
  double slowness = 0, ageing = 0; ///< For its `Going`.
};

/// The rough chance of failing within the window, for a tip at one boundary and time.
struct GuideNode {
  double lateness = 0;
  bool is_fixed = false; ///< Every column has it.
  double log_chance = log_of_none;
  std::vector<SliceChance> slices{};
  double aimed_hazard = 1;
  double slowness = 0;   ///< The median seconds for a grain size, on the way to failure.
  bool is_alike = false; ///< Whether most grains take about that long.

  [[nodiscard]] bool is_alive() const { return log_chance > log_of_none; }
  [[nodiscard]] int phase() const { return lateness < lateness_after_test ? 0 : 1; }
};

/// The nodes at one boundary, by rising lateness. They lie where the chance bends.
class GuideColumn {
public:
  using Evaluate = std::function<GuideNode(double lateness)>;
  /// The narrowest gap between nodes that is worth having there.
  using Resolution = std::function<double(double lateness)>;

  /// Starts from nodes that are evaluated, and adds at most `added` more.
  GuideColumn(std::vector<GuideNode> nodes, const Evaluate& evaluate, const Resolution& resolution,
              int added);

  [[nodiscard]] const std::vector<GuideNode>& nodes() const { return nodes_; }
  [[nodiscard]] std::span<const GuideNode> nodes_of(int phase) const;
  /// Those with which the column before should start.
  [[nodiscard]] std::vector<const GuideNode*> worth_keeping() const;
  /// The latest node of a phase whose chance is not far below the best; null if none has any.
  [[nodiscard]] const GuideNode* front(int phase) const;
  /// For `Column::slowness`.
  [[nodiscard]] double slowness(int phase) const;

  /// Between two nodes.
  struct Reading {
    double log_chance;
    const GuideNode* before;
    const GuideNode* after;
    double share; ///< Of `after`.

    [[nodiscard]] double blend(std::size_t slice, double SliceChance::*member) const {
      return before->slices[slice].*member * (1 - share) + after->slices[slice].*member * share;
    }
  };
  /// The logarithm is read from a parabola, which is right for the normal tail of many alike
  /// grains. A chord would add its error at every grain.
  [[nodiscard]] Reading read(double lateness) const;

private:
  [[nodiscard]] bool is_inner(std::size_t node) const;
  [[nodiscard]] double miss_at(std::size_t node) const;
  [[nodiscard]] double need_of_node_after(std::size_t node) const;
  [[nodiscard]] double tolerance_at(std::size_t node, double log_chance) const;
  void find_tops();
  void find_bends();

  std::vector<GuideNode> nodes_;
  std::vector<double> bends_; ///< By gap, the parabola's excess at its middle, times 4.
  double tops_[2] = {log_of_none, log_of_none}; ///< By phase.
};

} // namespace fissura::swarm

#pragma once

#include <span>
#include <vector>

#include "slices.hpp"
#include "swarm_crack.hpp"

namespace fissura::swarm {

class GuideColumn;
struct GuideBands;

/// How finely a guide is worked out.
struct GuideSize {
  int slices;
  double columns; ///< Roughly the most.
};

/// All that the swarms need for one window of one crack, which must outlive this.
class SwarmPlan {
public:
  SwarmPlan(const SwarmCrack& crack, const Window& window, const GuideSize& size);
  SwarmPlan(const SwarmPlan&) = delete;
  SwarmPlan& operator=(const SwarmPlan&) = delete;

  [[nodiscard]] const SwarmTables& tables() const { return tables_; }
  /// The guide's own value, which may be out by a large factor.
  [[nodiscard]] double rough_chance() const { return rough_chance_; }
  /// What the guide took, in the units of `WeightCells::work`.
  [[nodiscard]] std::int64_t work() const { return work_; }
  /// The most that grains weaker than the curve of toughness can add to a probability, where they
  /// could matter.
  [[nodiscard]] double neglected() const;

  /// Has failures summed up to each of these rising times too, and not only to the window's close.
  void set_checkpoints(std::span<const double> times);
  void set_swarm_size(std::int32_t tips) { tables_.size = tips; }

private:
  void write_guide(const std::vector<double>& boundaries);
  [[nodiscard]] double start_before(const GuideColumn& next, double end, double boundary) const;
  GuideColumn column_before(const GuideColumn& next, const GuideBands& bands, double start);
  void add_column(double start, const GuideColumn& column, const GuideBands& bands);
  void add_starts();

  const SwarmCrack& crack_;
  GuideSize size_;
  SwarmTables tables_;
  std::int64_t work_ = 0;
  Slices slices_;
  std::vector<Moment> checkpoints_;
  std::vector<Column> columns_;
  std::vector<Node> nodes_;
  std::vector<std::uint32_t> advice_;
  std::vector<Going> goings_;
  std::vector<Band> bands_;
  std::vector<Start> starts_;
  double rough_chance_ = 0;
};

} // namespace fissura::swarm

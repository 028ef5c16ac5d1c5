#pragma once

#include <vector>

#include "fissura/model/load_history.hpp"
#include "fissura/physics/swarm/swarm_tables.hpp"

namespace fissura::swarm {

/// A history as `advance` follows it, for the cracks that have the loads of one.
class SwarmHistory {
public:
  SwarmHistory(const LoadHistory& history, const Crack& crack, const GrowthTables& growth);

  [[nodiscard]] HistoryTables tables() const;

private:
  void add_rows(const LoadHistory& history, const Crack& crack);
  [[nodiscard]] std::vector<Level> level_of_each_row() const;
  void add_spans(const RowBlock& block, const std::vector<Level>& by_row);
  [[nodiscard]] std::vector<Piece> fit_span(std::int32_t first, std::int32_t rows,
                                            const std::vector<Level>& levels) const;
  [[nodiscard]] double distance_in(std::int32_t first, std::int32_t rows,
                                   const Loads& ratios) const;

  GrowthTables growth_;
  bool has_one_load_;
  std::vector<Row> rows_;
  std::vector<RowBlock> blocks_;
  std::vector<Span> spans_;
  std::vector<Level> levels_;
  std::vector<Piece> log_distances_;
};

} // namespace fissura::swarm

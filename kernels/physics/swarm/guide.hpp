#pragma once

#include "fissura/physics/swarm/grains.hpp"

// Reads the guide: a rough chance of failing within the window from each place and time, and advice
// on what to draw there. Every weight allows for the advice, so its faults add variance but no
// bias.

namespace fissura::swarm {

/// A phase's nodes end this close to its end, as a share of its length.
inline constexpr double closest_share = 1e-12;
/// Added to the lateness after a proof test. It is more than -ln of that share.
inline constexpr double lateness_after_test = 32;

/// 0 up to the end of a proof test, and 1 afterwards or if there is none.
FISSURA_INLINE int phase_of(const SwarmTables& tables, const Moment& moment) {
  return tables.has_test && !is_after(tables.history, moment, tables.opens) ? 0 : 1;
}

/// -ln of the share of its phase that is left. The guide is smooth in this near the end.
FISSURA_INLINE double lateness(const SwarmTables& tables, int phase, double time) {
  const Phase& own = tables.phases[phase];
  const double left = within(1 - (time - own.start) / own.length, closest_share, 1);
  return phase * lateness_after_test - log_of(left);
}

/// The column that holds a position, sought from one that is not beyond it.
FISSURA_INLINE std::int32_t column_at(const SwarmTables& tables, std::int32_t column,
                                      double position) {
  while (column + 1 < tables.columns.size && tables.columns[column + 1].start <= position) {
    ++column;
  }
  return column;
}

FISSURA_INLINE double log_chance_at(const SwarmTables& tables, const Column& column, double late) {
  const std::int32_t place = column.first_node + last_where(column.nodes, [&](std::int32_t at) {
                               return tables.nodes[column.first_node + at].lateness <= late;
                             });
  const Node& node = tables.nodes[place];
  if (place + 1 == column.first_node + column.nodes) {
    return node.log_chance;
  }
  // Next to a cliff it errs on the hopeful side.
  constexpr double steepest = 30;
  const Node& next = tables.nodes[place + 1];
  const double share = (late - node.lateness) / (next.lateness - node.lateness);
  const double least = larger(node.log_chance, next.log_chance) - steepest;
  return larger(node.log_chance, least) * (1 - share) + larger(next.log_chance, least) * share;
}

/// For a tip anywhere in a column. Where grains are alike the chance changes sharply along the path
/// at one time, but slowly as the tip goes, so each side is read when the tip would be there.
FISSURA_CALLED double log_chance(const SwarmTables& tables, std::int32_t column, double position,
                                 const Moment& moment) {
  const Column& own = tables.columns[column];
  const int phase = phase_of(tables, moment);
  const double time = time_of(tables.history, moment);
  const double past = position - own.start;
  const double behind =
      log_chance_at(tables, own, lateness(tables, phase, time - past * own.slowness[phase]));
  if (past <= 0 || column + 1 == tables.columns.size) {
    return behind;
  }
  const Column& next = tables.columns[column + 1];
  const double left = next.start - position;
  const double ahead =
      log_chance_at(tables, next, lateness(tables, phase, time + left * own.slowness[phase]));
  constexpr double steepest = 3;
  const double least = larger(behind, ahead) - steepest;
  return (larger(behind, least) * left + larger(ahead, least) * past) / (left + past);
}

/// What to draw at one node.
class Advice {
public:
  FISSURA_INLINE Advice(const SwarmTables& tables, std::int32_t node)
      : tables_(&tables), node_(node), first_(node * (tables.slices.size + 1)) {}

  /// The choice that aims the grain. The others are slices.
  [[nodiscard]] FISSURA_INLINE std::int32_t aimed() const { return tables_->slices.size; }

  [[nodiscard]] FISSURA_INLINE std::int32_t choose(std::uint32_t draw) const {
    return last_where(aimed() + 1, [&](std::int32_t at) { return threshold(at) <= draw; });
  }

  [[nodiscard]] FISSURA_INLINE double chance(std::int32_t choice) const {
    const std::uint32_t next = choice == aimed() ? whole_chance : threshold(choice + 1);
    return (next - threshold(choice)) * (1.0 / whole_chance);
  }

  /// The rate at which a Poisson grain should end here. It is worth keeping in the measure that it
  /// is likelier than by nature to be drawn anew.
  [[nodiscard]] FISSURA_INLINE double hazard(std::int32_t choice) const {
    constexpr double least = 0.01;
    constexpr double most = 30;
    constexpr double most_if_aimed = 1.6;
    const double best = choice == aimed()
                            ? smaller(tables_->nodes[node_].aimed_hazard, most_if_aimed)
                            : tables_->slices[choice].mass * (1 - chance(aimed())) / chance(choice);
    return within(best, least, most);
  }

  [[nodiscard]] FISSURA_INLINE const Going& going(std::int32_t choice) const {
    return tables_->goings[first_ + choice];
  }

private:
  [[nodiscard]] FISSURA_INLINE std::uint32_t threshold(std::int32_t choice) const {
    return tables_->advice[first_ + choice];
  }

  const SwarmTables* tables_;
  std::int32_t node_, first_;
};

} // namespace fissura::swarm

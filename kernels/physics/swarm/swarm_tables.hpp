#pragma once

#include <cstdint>

#include "fissura/physics/swarm/double_maths.hpp"

// What the importance sampler knows of one crack and one question. Lengths are in grain sizes from
// the start of the path, times in seconds, and K and toughness in Pa m^0.5. A toughness is often
// named by its `odds`, ln(F/(1 - F)), which keeps the digits of both tails.

namespace fissura::swarm {

inline constexpr int most_loads = 4;

/// A number for each load of a crack, and 0 for those that it lacks.
struct Loads {
  double of[most_loads];
};

enum class SpeedLaw : std::uint8_t { evans_wiederhorn, power, table };

struct GrowthTables {
  SpeedLaw law = SpeedLaw::power;
  double exponent = 1;
  double log_velocity = 0; ///< In grain sizes a second.
  double threshold = 0;
  Table<Piece> log_speeds; ///< By K/Kc, for a tabulated law.
  /// For ramps: the logarithm of the integral of the speed over x = K/Kc, by ln((x - μ)/(1 - x)).
  Table<Piece> log_integrals;
};

/// A step of service.
struct Row {
  Loads from, to;
  double start; ///< Of its first repeat.
  double duration;
  double pace;
  std::int32_t block;
  bool ramps;
};

/// Rows `first` to `end - 1`, which come so many times.
struct RowBlock {
  std::int32_t first, end, repeats;
  double period;
};

/// The time, stretched by its pace, that a span spends under the factors of this row.
struct Level {
  std::int32_t row;
  double time;
};

/// The 2^n rows that start a multiple of 2^n into their block. Spans are kept in order of their
/// middles, so each has the number of the last row in its first half.
struct Span {
  Loads low, high; ///< The least and greatest factors.
  double log_time; ///< Stretched by the pace.
  /// Its distinct levels; none if there are too many to be worth listing.
  std::int32_t first_level, levels;
  /// Under one load, ln(distance) by the `drive` at its highest factor; none for a few levels.
  std::int32_t first_piece, pieces;
};

struct HistoryTables {
  Table<Row> rows;
  Table<RowBlock> blocks;
  Table<Span> spans;
  Table<Level> levels;
  Table<Piece> log_distances;
};

/// The end of a row comes before the start of the next, though at the same time.
struct Moment {
  std::int32_t row = 0;
  std::int32_t repeat = 0;
  double elapsed = 0;
};

/// A range of toughness. The guide says how often to draw from each.
struct Slice {
  double below, above; ///< The chances of a weaker grain, and of a tougher.
  double mass;
  std::int32_t first_piece, pieces; ///< Of the curve of toughness.
};

/// The time up to the end of a proof test, or the time after it. With no test there is only that.
struct Phase {
  double start = 0, length = 1;
};

/// The guide for a stretch of the path. The last column is the end of the path.
struct Column {
  double start;
  std::int32_t first_node, nodes;
  std::int32_t nodes_in_test; ///< Those of the first phase.
  std::int32_t first_band, bands;
  /// By phase, the seconds that a grain size takes where all grains are alike, and otherwise 0.
  double slowness[2];
};

/// The guide for a tip that reaches a column from this `lateness` up to the next node's.
struct Node {
  double lateness;
  double time;         ///< The same in seconds, which spares a logarithm for each grain.
  double log_chance;   ///< That it goes on to fail within the window, roughly.
  double aimed_hazard; ///< The rate at which an aimed Poisson grain ends.
};

/// How a Poisson grain of one slice goes on from a node.
struct Going {
  float slowness; ///< Seconds for a grain size.
  /// How fast the rate at which it should end rises with its length. Where K slopes, each further
  /// length lowers the K that all of it feels.
  float ageing;
};

/// A range of moments near the end of a proof test, at which a grain may be aimed to be left.
struct Band {
  Moment end;
  double worth; ///< The chance of failing from there, over some common unit.
};

/// An edge at which the crack may start.
struct Start {
  std::uint32_t threshold; ///< The least draw that chooses it.
  std::int32_t edge;
  double log_weight;
};

inline constexpr std::uint32_t whole_chance = 1U << 31; ///< Thresholds count in parts of this.
inline constexpr int most_bands = 16;
inline constexpr int most_checkpoints = 64;
inline constexpr int largest_swarm = 256;

struct SwarmTables {
  std::uint32_t channel = 0; ///< Of Philox.
  std::int32_t size = 64;    ///< The tips in a swarm.

  GrowthTables growth;
  HistoryTables history;
  Table<Piece> toughness; ///< By its odds.

  double end = 0;
  Table<Loads> terms; ///< By grain. It is empty for Poisson grains, which have the path.
  Table<PathPiece> path;
  Table<LoadValues> path_terms;
  double path_unit = 1;

  /// A failure counts if it comes by `closes` and, when there is a test, after `opens`.
  bool has_test = false;
  Moment opens, closes;
  Phase phases[2];
  Table<Moment> checkpoints; ///< Failures are summed up to each. The last is `closes`.

  Table<Slice> slices;
  Table<Column> columns;
  Table<Node> nodes;
  /// By node, the least draw that chooses each slice, and then the least that aims the grain.
  Table<std::uint32_t> advice;
  Table<Going> goings; ///< Laid out in the same way. It is empty for regular grains.
  Table<Band> bands;
  Table<Start> starts;

  template <class Visitor> void for_each_table(Visitor&& visit) {
    visit(growth.log_speeds);
    visit(growth.log_integrals);
    visit(history.rows);
    visit(history.blocks);
    visit(history.spans);
    visit(history.levels);
    visit(history.log_distances);
    visit(toughness);
    visit(terms);
    visit(path);
    visit(path_terms);
    visit(checkpoints);
    visit(slices);
    visit(columns);
    visit(nodes);
    visit(advice);
    visit(goings);
    visit(bands);
    visit(starts);
  }
};

/// Weights are summed in fixed point, each in the cells of its own octave, so that the sums are the
/// same in any order and keep their digits at any size.
struct WeightCells {
  static constexpr std::int32_t work = 0;     ///< Speeds worked out, and grains drawn.
  static constexpr std::int32_t failures = 1; ///< Tips that failed within the window.
  static constexpr std::int32_t first_sum = 2;

  static constexpr std::int32_t octaves = 1024;
  static constexpr std::int32_t lowest_octave = -960;
  static constexpr int fraction_bits = 20;
  /// The squares of more could overflow their cell.
  static constexpr std::uint64_t most_swarms = std::uint64_t{1} << 21;

  /// The sum of the squares is in the next cell.
  FISSURA_INLINE static std::int32_t sum(std::int32_t checkpoint, std::int32_t octave) {
    return first_sum + 2 * (checkpoint * octaves + octave);
  }
  static std::int32_t count(const SwarmTables& tables) { return sum(tables.checkpoints.size, 0); }
};

} // namespace fissura::swarm

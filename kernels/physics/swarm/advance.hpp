#pragma once

#include "fissura/physics/swarm/speed.hpp"

// A tip within one grain, through any history. It strides over spans of rows that double while the
// grain holds and halve once it would not, and it skips whole repeats, so the cost grows as the
// logarithm of the rows and not at all with the repeats.

namespace fissura::swarm {

FISSURA_INLINE double sum_of(const Loads& factors, const Loads& terms) {
  return (factors.of[0] * terms.of[0] + factors.of[1] * terms.of[1]) +
         (factors.of[2] * terms.of[2] + factors.of[3] * terms.of[3]);
}

/// K/Kc for each load, before its factor.
FISSURA_INLINE Loads over_toughness(const Loads& terms, double toughness) {
  constexpr double weakest = 1e-100;
  const double share = 1 / larger(toughness, weakest);
  return {{terms.of[0] * share, terms.of[1] * share, terms.of[2] * share, terms.of[3] * share}};
}

FISSURA_INLINE bool is_after(const HistoryTables& history, const Moment& one, const Moment& other) {
  if (one.repeat != other.repeat && history.rows[one.row].block == history.rows[other.row].block) {
    return one.repeat > other.repeat;
  }
  return one.row != other.row ? one.row > other.row : one.elapsed > other.elapsed;
}

FISSURA_INLINE double time_of(const HistoryTables& history, const Moment& moment) {
  const Row& row = history.rows[moment.row];
  const double repeats = moment.repeat > 0 ? moment.repeat * history.blocks[row.block].period : 0;
  return row.start + repeats + moment.elapsed;
}

/// How far a tip would grow in the whole of a row, were that to last so long.
FISSURA_INLINE double row_distance(const GrowthTables& growth, const Row& row, const Loads& ratios,
                                   double time) {
  const double from = sum_of(row.from, ratios);
  return row.ramps ? ramp_distance(growth, from, sum_of(row.to, ratios), time)
                   : level_distance(growth, from, time);
}

/// Of a distance that does not count, even a billion times over.
inline constexpr double log_negligible = -90;

/// The same for a span. It is negative if only the span's halves can say.
FISSURA_CALLED double span_distance(const GrowthTables& growth, const HistoryTables& history,
                                    const Span& span, const Loads& ratios, std::int64_t& work) {
  double highest = 0;
  for (int load = 0; load < most_loads; ++load) {
    highest += ratios.of[load] * (ratios.of[load] > 0 ? span.high.of[load] : span.low.of[load]);
  }
  ++work;
  if (arrests(growth, highest)) {
    return 0;
  }
  const bool has_curve = span.pieces > 0 && ratios.of[0] > 0;
  if (!breaks(highest)) {
    const double top = drive(growth, highest);
    if (log_speed_at(growth, top) + span.log_time < log_negligible) {
      return 0;
    }
    const Table<Piece>& curve = history.log_distances;
    if (has_curve && top >= curve[span.first_piece].start &&
        top <= curve[span.first_piece + span.pieces - 1].start) {
      return exp_of(curve_at(curve, span.first_piece, span.pieces, top));
    }
  } else if (has_curve) {
    return boundless;
  }
  if (span.levels == 0) {
    return -1;
  }
  double distance = 0;
  for (std::int32_t index = 0; index < span.levels; ++index) {
    const Level& level = history.levels[span.first_level + index];
    distance += row_distance(growth, history.rows[level.row], ratios, level.time);
  }
  work += span.levels;
  return smaller(distance, boundless);
}

/// The span of `rows` rows from `first`.
FISSURA_INLINE std::int32_t span_index(std::int32_t first, std::int32_t rows) {
  return first + rows / 2 - 1;
}

struct Progress {
  Moment moment;       ///< When the grain was crossed, or else where the search stopped.
  double distance = 0; ///< How far the tip grew. It is the grain's length if it was crossed.
  bool crossed = false;
};

/// Within the row that the tip is in, up to `stop` seconds into it.
FISSURA_INLINE void advance_in_row(const GrowthTables& growth, const Row& row, const Loads& ratios,
                                   double length, double stop, Progress& progress) {
  const double elapsed = progress.moment.elapsed;
  const double left = larger(stop - elapsed, 0.0);
  const double needed = length - progress.distance;
  const double first = sum_of(row.from, ratios);
  const double rate = row.ramps ? (sum_of(row.to, ratios) - first) / row.duration : 0;
  double time = 0;
  if (rate != 0) {
    const double from = first + rate * elapsed;
    const double distance = ramp_distance(growth, from, first + rate * stop, left * row.pace);
    if (distance < needed) {
      progress.distance += distance;
      return;
    }
    time = ramp_time(growth, needed / row.pace, from, rate);
  } else if (!breaks(first)) {
    if (arrests(growth, first)) {
      return;
    }
    const double speed = exp_of(log_speed(growth, first)) * row.pace;
    if (speed * left < needed) {
      progress.distance += speed * left;
      return;
    }
    time = needed / speed;
  }
  progress.moment.elapsed = smaller(elapsed + time, larger(stop, elapsed));
  progress.distance = length;
  progress.crossed = true;
}

/// At the end of a block, goes on to its next repeat or the next block. `lap` is how far the tip
/// grew in that repeat, and negative unless it sat through the whole. Further repeats are then
/// skipped, short of that in which the grain is crossed or `until` comes.
FISSURA_INLINE void turn_at_end(const RowBlock& block, const Moment& until, double length,
                                double lap, Progress& progress) {
  Moment& at = progress.moment;
  const std::int32_t last = until.row < block.end ? until.repeat : block.repeats;
  ++at.repeat;
  if (lap >= 0) {
    constexpr double short_of = 1 - 1e-12;
    double laps = last - at.repeat;
    if (laps * lap >= (length - progress.distance) * short_of) {
      laps = (length - progress.distance) * short_of / lap;
    }
    const auto skipped = static_cast<std::int32_t>(laps);
    at.repeat += skipped;
    progress.distance += skipped * lap;
  }
  at = at.repeat < block.repeats ? Moment{block.first, at.repeat, 0} : Moment{block.end, 0, 0};
}

/// Follows a tip that enters a grain at `from`, until it leaves or `until` has come.
FISSURA_CALLED Progress advance(const GrowthTables& growth, const HistoryTables& history,
                                const Loads& ratios, double length, const Moment& from,
                                const Moment& until, std::int64_t& work) {
  constexpr std::int32_t longest_stride = 1 << 24;
  Progress progress{from};
  Moment& at = progress.moment;
  std::int32_t stride = 1;
  bool is_closing_in = false;
  double lap = -1;
  while (true) {
    const Row& row = history.rows[at.row];
    const RowBlock& block = history.blocks[row.block];
    const bool is_last_lap = until.row < block.end && until.repeat == at.repeat;
    const std::int32_t room = (is_last_lap ? until.row : block.end) - at.row;
    std::int32_t rows = stride;
    while (rows > 1 && (rows > room || ((at.row - block.first) & (rows - 1)) != 0)) {
      rows /= 2;
    }
    double grown = 0;
    if (rows > 1) {
      grown = span_distance(growth, history, history.spans[span_index(at.row, rows)], ratios, work);
      if (grown < 0 || progress.distance + grown >= length) {
        is_closing_in = is_closing_in || grown >= 0;
        stride = rows / 2;
        continue;
      }
      progress.distance += grown;
    } else {
      const double before = progress.distance;
      ++work;
      advance_in_row(growth, row, ratios, length, room > 0 ? row.duration : until.elapsed,
                     progress);
      if (progress.crossed || room <= 0) {
        return progress;
      }
      grown = progress.distance - before;
      is_closing_in = false;
    }
    stride = is_closing_in ? rows / 2 : smaller(2 * stride, longest_stride);
    lap += lap >= 0 ? grown : 0;
    at = {at.row + rows, at.repeat, 0};
    if (at.row == block.end) {
      turn_at_end(block, until, length, lap, progress);
      lap = 0;
    }
  }
}

} // namespace fissura::swarm

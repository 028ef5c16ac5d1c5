#pragma once

#include "fissura/physics/swarm/grains.hpp"

// A part that passes a proof test and fails soon after was all but through some grain when the test
// ended. Such grains lie in bands of toughness far narrower than any slice, and where they lie
// depends on just when the tip arrived. So the bands are found anew for each grain that is aimed.

namespace fissura::swarm {

/// The toughness, as odds, at which a grain is just crossed by a moment. Only the efficiency of the
/// sampler depends on how well it is found.
class LimitSearch {
public:
  FISSURA_INLINE LimitSearch(const SwarmTables& tables, const Grain& grain, const Moment& from)
      : tables_(tables), grain_(grain), from_(from), limit_(tables.toughness[0].start) {}

  /// Each moment must be later than the last.
  FISSURA_CALLED double next(const Moment& until, std::int64_t& work) {
    const double toughest = tables_.toughness[tables_.toughness.size - 1].start;
    Point low = at(limit_, until, work);
    if (low.excess < 0 || limit_ >= toughest) {
      return limit_;
    }
    // A limit that sits on a jump usually stays there.
    double stride = is_on_jump_ ? jump_width : first_stride;
    Point high = at(smaller(is_first_ ? larger(0.0, limit_ + stride) : limit_ + stride, toughest),
                    until, work);
    is_first_ = false;
    while (high.excess >= 0) {
      low = high;
      if (low.odds >= toughest) {
        return limit_ = toughest;
      }
      stride = larger(stride * 4, first_stride);
      high = at(smaller(low.odds + stride, toughest), until, work);
    }
    return limit_ = close_in(low, high, until, work);
  }

private:
  static constexpr double first_stride = 0.5;
  static constexpr double jump_width = 1e-8;
  static constexpr double endless = 1e3; ///< The excess of a grain that breaks or arrests.

  /// `excess` is ln(reach/length), which falls as the odds rise.
  struct Point {
    double odds, excess;
  };

  FISSURA_CALLED Point at(double odds, const Moment& until, std::int64_t& work) const {
    const double distance = reach(tables_, grain_, odds, from_, until, work);
    if (distance < 1 / boundless || distance >= boundless) {
      return {odds, distance < 1 ? -endless : endless};
    }
    return {odds, log_of(within(distance / grain_.length, 1 / boundless, boundless))};
  }

  /// Secants, and halving where they would leave the bracket or do not converge (Dekker, 1969).
  FISSURA_INLINE double close_in(Point low, Point high, const Moment& until, std::int64_t& work) {
    constexpr int most_steps = 60;
    constexpr double tolerance = 2e-13;
    constexpr double least_jump = 1e-3;
    Point older = low;
    Point newer = high;
    is_on_jump_ = false;
    for (int step = 0; step < most_steps && high.odds - low.odds > tolerance; ++step) {
      if (high.odds - low.odds <= 2 * jump_width && low.excess - high.excess > least_jump) {
        is_on_jump_ = true;
        break;
      }
      double odds = (low.odds + high.odds) / 2;
      if (size_of(older.excess) < endless && size_of(newer.excess) < endless &&
          older.excess != newer.excess &&
          (step < 2 || size_of(newer.excess) < size_of(older.excess))) {
        const double secant =
            newer.odds - newer.excess * (newer.odds - older.odds) / (newer.excess - older.excess);
        odds = secant > low.odds && secant < high.odds ? secant : odds;
      }
      older = newer;
      newer = at(odds, until, work);
      if (size_of(newer.excess) < tolerance) {
        return odds;
      }
      (newer.excess >= 0 ? low : high) = newer;
    }
    return high.odds;
  }

  const SwarmTables& tables_;
  const Grain& grain_;
  Moment from_;
  double limit_;
  bool is_first_ = true;
  bool is_on_jump_ = false;
};

FISSURA_INLINE double chance_below(double odds) { return 1 / (1 + exp_of(-odds)); }

/// The chance of a toughness between two odds, however close they are.
FISSURA_INLINE double chance_between(double low, double high) {
  return chance_below(high) * chance_below(-low) * (high - low) * mean_growth(low - high);
}

/// A grain is aimed at the moments after this: the last quarter of the time that the test has left.
FISSURA_INLINE Moment start_of_aim(const SwarmTables& tables, const Moment& arrival) {
  constexpr double share = 0.25;
  const double left = time_of(tables.history, tables.opens) - time_of(tables.history, arrival);
  return {tables.opens.row, 0, larger(tables.opens.elapsed - share * left, 0.0)};
}

/// The toughnesses with which one grain is left within each band of a column.
struct Aim {
  std::int32_t first = 0; ///< The column's earlier bands end before the aim starts.
  std::int32_t end = 0;
  double odds[most_bands + 1]; ///< At the start of each band, and at the end of the last.
  double mass[most_bands];
  double pick[most_bands]; ///< The chance that an aimed grain is drawn from it.

  FISSURA_CALLED void find(const SwarmTables& tables, const Column& column, const Grain& grain,
                           const Moment& arrival, std::int64_t& work) {
    // Of the picks, this share is spread evenly, in case the guide has missed something.
    constexpr double even_share = 0.15;
    const Moment start = start_of_aim(tables, arrival);
    end = column.bands;
    while (first < end &&
           !is_after(tables.history, tables.bands[column.first_band + first].end, start)) {
      ++first;
    }
    LimitSearch search(tables, grain, arrival);
    odds[first] = search.next(start, work);
    double total = 0;
    int filled = 0;
    for (std::int32_t index = first; index < end; ++index) {
      const Band& band = tables.bands[column.first_band + index];
      odds[index + 1] = search.next(band.end, work);
      mass[index] = chance_between(odds[index], odds[index + 1]);
      pick[index] = mass[index] * band.worth;
      total += pick[index];
      filled += mass[index] > 0 ? 1 : 0;
    }
    for (std::int32_t index = first; index < end; ++index) {
      const double even = mass[index] > 0 ? 1.0 / filled : 0;
      pick[index] = total > 0 ? (1 - even_share) * (pick[index] / total) + even_share * even : even;
    }
  }

  /// From two uniform draws. Returns the density of the draw over the true one, which is 0 if every
  /// band is empty.
  FISSURA_INLINE double draw(double choice, double share, double& drawn) const {
    std::int32_t band = -1;
    for (std::int32_t index = first; index < end && choice >= 0; ++index) {
      band = pick[index] > 0 ? index : band;
      choice -= pick[index];
    }
    if (band < 0) {
      return 0;
    }
    // Across so narrow a band the density is level, and its ends have more digits as odds.
    constexpr double narrow = 1e-5;
    const double width = odds[band + 1] - odds[band];
    drawn = width < narrow ? odds[band] + share * width
                           : log_of((chance_below(odds[band]) + share * mass[band]) /
                                    (chance_below(-odds[band + 1]) + (1 - share) * mass[band]));
    drawn = within(drawn, odds[band], odds[band + 1]);
    return pick[band] / mass[band];
  }

  /// The same density for a toughness that was drawn otherwise.
  [[nodiscard]] FISSURA_INLINE double density(double drawn) const {
    for (std::int32_t index = first; index < end; ++index) {
      if (mass[index] > 0 && drawn >= odds[index] && drawn <= odds[index + 1]) {
        return pick[index] / mass[index];
      }
    }
    return 0;
  }
};

} // namespace fissura::swarm

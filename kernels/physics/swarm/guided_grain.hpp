#pragma once

#include "fissura/physics/swarm/aim.hpp"
#include "fissura/physics/swarm/guide.hpp"

namespace fissura::swarm {

/// One of the cracks of a swarm, at a boundary between grains.
struct Tip {
  double position = 0;
  double log_weight = -boundless;
  Moment moment;
  std::int32_t column = 0;

  /// It is not once it cannot fail within the window.
  [[nodiscard]] FISSURA_INLINE bool is_alive() const { return log_weight > -boundless; }
};

/// 32 uniform bits for each thing that a grain needs.
struct GrainDraws {
  std::uint32_t choice, toughness, length, band;
};

FISSURA_INLINE double uniform_of(std::uint32_t bits) { return (bits + 0.5) * 0x1p-32; }

/// Draws the next grain as the guide advises, takes the tip across it, and multiplies its weight by
/// the true density of the grain over that of the draw.
///
/// A slice of toughness is chosen first. A Poisson grain then ends at a rate that suits the slice,
/// so that one which is weak enough runs on through the hard places. Before the end of a proof test
/// the grain may be aimed instead. Either way could have drawn it, so the weight is over the sum of
/// both densities (Veach and Guibas, 1995).
class GuidedGrain {
public:
  FISSURA_INLINE GuidedGrain(const SwarmTables& tables, Tip& tip, std::int64_t& work)
      : tables_(tables), tip_(tip), work_(work), phase_(phase_of(tables, tip.moment)),
        time_(time_at_column()), advice_(advice_at(tip.column, time_)) {}

  FISSURA_INLINE void cross_with(const GrainDraws& draws) {
    constexpr std::int64_t work_of_a_draw = 2;
    work_ += work_of_a_draw;
    const std::int32_t choice = advice_.choose(draws.choice >> 1);
    const Length length = draw_length(choice, draws.length);
    if (choice == advice_.aimed()) {
      cross_aimed(length, draws);
      return;
    }
    const Slice& slice = tables_.slices[choice];
    const double share = uniform_of(draws.toughness);
    const double odds =
        log_of((slice.below + share * slice.mass) / (slice.above + (1 - share) * slice.mass));
    const Grain grain = grain_of(length);
    const Progress progress =
        cross(tables_, grain, curve_at(tables_.toughness, slice.first_piece, slice.pieces, odds),
              tip_.moment, work_);
    double density = advice_.chance(choice) / slice.mass * length.density;
    if (progress.crossed && is_within_aim(progress.moment)) {
      density += aimed_density(grain, length, odds);
    }
    finish(progress, length, density);
  }

private:
  /// The density of its draw, over the true one, is `density * exp(excess)`.
  struct Length {
    double end;
    double density = 1;
    double excess = 0;
  };

  /// When the tip would have reached the start of its column.
  [[nodiscard]] FISSURA_INLINE double time_at_column() const {
    const Column& column = tables_.columns[tip_.column];
    return time_of(tables_.history, tip_.moment) -
           (tip_.position - column.start) * column.slowness[phase_];
  }

  [[nodiscard]] FISSURA_INLINE Advice advice_at(std::int32_t column, double time) const {
    const int phase = time > tables_.phases[1].start && column > tip_.column ? 1 : phase_;
    const Column& own = tables_.columns[column];
    const std::int32_t first = own.first_node + (phase == 0 ? 0 : own.nodes_in_test);
    const std::int32_t count = phase == 0 ? own.nodes_in_test : own.nodes - own.nodes_in_test;
    return {tables_, first + last_where(count, [&](std::int32_t at) {
                       return tables_.nodes[first + at].time <= time;
                     })};
  }

  /// This share of lengths is tame: it is drawn at no more than the natural rate, so that long
  /// grains are still met should the guide be wrong about them.
  static constexpr double tame_share = 0.1;

  /// Goes from column to column until the summed hazard is spent, or `furthest` is reached.
  [[nodiscard]] FISSURA_CALLED Length run_on(std::int32_t choice, bool is_tame, double hazard_left,
                                             double furthest) const {
    Length length{tip_.position};
    Advice advice = advice_;
    double time = time_;
    double over_tame = 0; // The summed hazard, less that of a tame length.
    for (std::int32_t column = tip_.column;; ++column) {
      const double next = tables_.columns[column + 1].start;
      const double stop = smaller(next, furthest);
      const double age = (length.end + next) / 2 - tip_.position;
      const double tame = smaller(advice.hazard(choice), 1.0);
      const double keen = advice.hazard(choice) + advice.going(choice).ageing * age;
      const double hazard = is_tame ? tame : keen;
      const bool is_spent = hazard * (stop - length.end) > hazard_left;
      const double step = is_spent ? hazard_left / hazard : stop - length.end;
      length.excess += (1 - tame) * step;
      over_tame += (keen - tame) * step;
      length.end = is_spent ? length.end + step : stop;
      if (is_spent || stop >= furthest) {
        const double keen_share = (1 - tame_share) * exp_of(-over_tame);
        const bool is_cut_short = length.end >= tables_.end; // It need not end just there.
        length.density =
            is_cut_short ? tame_share + keen_share : tame_share * tame + keen_share * keen;
        return length;
      }
      ++work_;
      hazard_left -= hazard * step;
      time += (next - tables_.columns[column].start) * advice.going(choice).slowness;
      advice = advice_at(column + 1, time);
    }
  }

  [[nodiscard]] FISSURA_INLINE Length draw_length(std::int32_t choice, std::uint32_t bits) const {
    if (has_poisson_grains(tables_)) {
      const double draw = uniform_of(bits);
      const bool is_tame = draw < tame_share;
      const double rest = is_tame ? draw / tame_share : (draw - tame_share) / (1 - tame_share);
      return run_on(choice, is_tame, -log_of(rest), tables_.end);
    }
    return {tip_.position + 1 < tables_.terms.size ? tip_.position + 1 : tables_.end};
  }

  /// The density with which another choice would have drawn the same length, over `exp(excess)`.
  [[nodiscard]] FISSURA_INLINE double density_by(std::int32_t choice, const Length& length) const {
    if (!has_poisson_grains(tables_)) {
      return 1;
    }
    constexpr double widest = 300;
    const Length other = run_on(choice, false, boundless, length.end);
    return other.density * exp_of(smaller(other.excess - length.excess, widest));
  }

  [[nodiscard]] FISSURA_INLINE Grain grain_of(const Length& length) const {
    return has_poisson_grains(tables_)
               ? grain_between(tables_, tip_.position, length.end)
               : regular_grain(tables_, static_cast<std::int32_t>(tip_.position));
  }

  [[nodiscard]] FISSURA_INLINE bool is_within_aim(const Moment& exit) const {
    return phase_ == 0 && is_after(tables_.history, exit, start_of_aim(tables_, tip_.moment));
  }

  [[nodiscard]] FISSURA_INLINE const Column& column_after(const Length& length) const {
    return tables_.columns[column_at(tables_, tip_.column, length.end)];
  }

  [[nodiscard]] FISSURA_CALLED double aimed_density(const Grain& grain, const Length& length,
                                                    double odds) const {
    Aim aim;
    aim.find(tables_, column_after(length), grain, tip_.moment, work_);
    return advice_.chance(advice_.aimed()) * aim.density(odds) *
           density_by(advice_.aimed(), length);
  }

  FISSURA_CALLED void cross_aimed(const Length& length, const GrainDraws& draws) {
    const Grain grain = grain_of(length);
    Aim aim;
    aim.find(tables_, column_after(length), grain, tip_.moment, work_);
    double odds = 0;
    Progress progress;
    const double density = aim.draw(uniform_of(draws.band), uniform_of(draws.toughness), odds);
    if (density > 0) {
      progress = cross(tables_, grain, curve_at(tables_.toughness, odds), tip_.moment, work_);
    }
    // One that rounding put short of the aim is left to the slices, which claim it alone.
    if (!progress.crossed || !is_within_aim(progress.moment)) {
      tip_.log_weight = -boundless;
      return;
    }
    const double below = chance_below(odds);
    const std::int32_t slice = last_where(
        tables_.slices.size, [&](std::int32_t at) { return tables_.slices[at].below <= below; });
    finish(progress, length,
           advice_.chance(advice_.aimed()) * density * length.density +
               advice_.chance(slice) / tables_.slices[slice].mass * density_by(slice, length));
  }

  FISSURA_INLINE void finish(const Progress& progress, const Length& length, double density) {
    const bool is_lost_in_test =
        length.end >= tables_.end && phase_of(tables_, progress.moment) == 0;
    if (!progress.crossed || is_lost_in_test) {
      tip_.log_weight = -boundless;
      return;
    }
    tip_.log_weight -= log_of(density) + length.excess;
    tip_.moment = progress.moment;
    tip_.position = length.end;
    tip_.column = column_at(tables_, tip_.column, length.end);
  }

  const SwarmTables& tables_;
  Tip& tip_;
  std::int64_t& work_;
  int phase_;
  double time_;
  Advice advice_;
};

} // namespace fissura::swarm

#pragma once

#include <cstdint>
#include <type_traits>

#include "fissura/physics/draws.hpp"
#include "fissura/physics/maths.hpp"
#include "fissura/physics/record_fields.hpp"

// A draw u sends the tip from edge j to the first grain whose far edge has a cumulative hazard
// above that of j by more than -log2(u). `exact_jump` is the definition. `jump` gets the same
// answer from 32-bit numbers whenever its target is further from an edge than their error.

namespace fissura {

/// Bounds the error in bits of a float hazard from a draw whose first bits are at least
/// `smallest_coarse_draw`: 2.8e-6 from the bits left out and 1e-6 from rounding and `log_two`.
inline constexpr double coarse_hazard_error = 4e-6;
inline constexpr std::int32_t smallest_coarse_draw = 1 << 19;

/// The next grain that does not break at once, or the number of grains if there is none.
FISSURA_INLINE std::int32_t exact_jump(const CrackTables& tables, std::int32_t edge,
                                       std::uint64_t draw) {
  const Fixed128 target = tables.hazards[edge] + exact_hazard(draw);
  std::int32_t low = edge;
  std::int32_t high = tables.layout.grains;
  while (low < high) {
    const std::int32_t middle = (low + high) / 2;
    if (target < tables.hazards[middle + 1]) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

/// The grain that holds a 32-bit hazard, or -1 if rounding could have put it there.
FISSURA_INLINE std::int32_t search_coarse(const CrackTables& tables, std::int32_t target) {
  const GuideCell& cell = tables.guide[target >> tables.guide_shift];
  std::int32_t low = cell.first;
  std::int32_t high = low + truncate(cell.span);
  while (low < high) {
    const std::int32_t middle = (low + high) / 2;
    if (target < tables.grains[middle].hazard_end) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  const GrainRecord& grain = tables.grains[low];
  const bool sure = target - tables.hazard_margin >= grain.hazard_start &&
                    target + tables.hazard_margin < grain.hazard_end;
  return sure ? low : -1;
}

template <class Int> struct Landing {
  Int grain;
  Eight<Int> record; ///< Its `GrainRecord`.
};

/// The 32-bit hazard to which a draw's first bits lead.
template <class Int>
FISSURA_INLINE Int jump_target(const CrackTables& tables, Int hazard, Int bits) {
  using Real = RealLike<Int>;
  const Real uniform = to_real(greater(bits, Int(smallest_coarse_draw))) * Real(0x1p-31F);
  return hazard + truncate(log_two(uniform) * Real(-tables.hazard_scale));
}

/// Whether these lanes can keep `GrainColumns` in registers.
template <class Lanes, class = void> inline constexpr bool picks_from_columns = false;
template <class Lanes>
inline constexpr bool picks_from_columns<Lanes, std::void_t<decltype(&Lanes::pick_rows)>> = true;

/// The grain that holds that hazard, but for a rare miss.
template <class Lanes>
FISSURA_INLINE IntOf<Lanes> guess_grain(const CrackTables& tables, IntOf<Lanes> target) {
  using Real = RealOf<Lanes>;
  using Int = IntOf<Lanes>;
  if constexpr (picks_from_columns<Lanes>) {
    if (tables.grain_columns.size > 0) {
      return Lanes::search_rows(tables.grain_columns[0], target);
    }
  }
  const GuideFields<Int> cell(load_four(tables.guide.items, target >> tables.guide_shift));
  const Real within = to_real(target & Int((1 << tables.guide_shift) - 1));
  const Real guess = fused(within, cell.slope, cell.offset);
  return cell.first + truncate(clamp(guess, Real(0.0F), cell.span));
}

template <class Lanes>
FISSURA_INLINE Eight<IntOf<Lanes>> grain_record(const CrackTables& tables, IntOf<Lanes> grain) {
  if constexpr (picks_from_columns<Lanes>) {
    if (tables.grain_columns.size > 0) {
      return Lanes::pick_rows(tables.grain_columns[0], grain);
    }
  }
  return load_eight(tables.grains.items, grain);
}

/// Checks the guess, and puts it right.
template <class Lanes>
FISSURA_INLINE Landing<IntOf<Lanes>>
land_jump(const CrackTables& tables, const Stream& stream, const Draw<Lanes>& draw,
          IntOf<Lanes> edge, IntOf<Lanes> target, IntOf<Lanes> grain, MaskOf<Lanes> active) {
  using Int = IntOf<Lanes>;
  const Int bits = first_bits(draw.word);
  Eight<Int> record = grain_record<Lanes>(tables, grain);

  const HazardFields<Int> guessed(record.high);
  const Int margin(tables.hazard_margin);
  const MaskOf<Lanes> unsure =
      active && (target - margin < guessed.hazard_start ||
                 target + margin > guessed.hazard_end - Int(1) || bits < Int(smallest_coarse_draw));
  if (FISSURA_RARELY(any(unsure))) {
    Spilled<Int> grains(grain);
    Spilled<Int> targets(target);
    Spilled<Int> first(bits);
    for_each_lane(unsure, [&](int lane) {
      grains[lane] = first[lane] < smallest_coarse_draw ? -1 : search_coarse(tables, targets[lane]);
    });
    const MaskOf<Lanes> tied = grains.load() < Int(0);
    if (any(tied)) {
      Spilled<Int> edges(edge);
      for_each_whole_draw(stream, draw, tied, [&](int lane, std::uint64_t whole) {
        grains[lane] = exact_jump(tables, edges[lane], whole);
      });
    }
    grain = grains.load();
    record = load_eight(tables.grains.items, grain);
  }
  return {grain, record};
}

/// All of a jump from `edge`, at which the hazard is `hazard`.
template <class Lanes>
FISSURA_INLINE Landing<IntOf<Lanes>> jump(const CrackTables& tables, const Stream& stream,
                                          const Draw<Lanes>& draw, IntOf<Lanes> edge,
                                          IntOf<Lanes> hazard, MaskOf<Lanes> active) {
  const IntOf<Lanes> target = jump_target(tables, hazard, first_bits(draw.word));
  return land_jump(tables, stream, draw, edge, target, guess_grain<Lanes>(tables, target), active);
}

} // namespace fissura

#pragma once

#include "fissura/physics/record_fields.hpp"

namespace fissura {

/// The Philox block that a realisation's flaw takes. Grains count theirs up from 0.
inline constexpr std::int32_t flaw_block = -1;

/// The edge at which each lane's crack starts, by Walker's alias method (1977): one word picks a
/// column, and 62 more bits choose between the column's own edge and its alias.
template <class Lanes>
FISSURA_INLINE IntOf<Lanes> draw_start(const CrackTables& tables, const Stream& stream,
                                       IntOf<Lanes> offset) {
  using Int = IntOf<Lanes>;
  const Four<Int> words = Lanes::random(stream, offset, Int(flaw_block));
  const Int column = words.a & Int(tables.starts.size - 1);
  const StartFields<Int> own(load_four(tables.starts.items, column));
  const Int high = first_bits(words.b);
  const MaskOf<Lanes> stays =
      high < own.high || (high == own.high && first_bits(words.c) < own.low);
  return select(stays, column, own.alias);
}

} // namespace fissura

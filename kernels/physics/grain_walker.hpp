#pragma once

#include <type_traits>

#include "fissura/physics/grain_draws.hpp"
#include "fissura/physics/steady_tip.hpp"

namespace fissura {

/// Philox blocks to look through before grains are crossed, which costs as much for a few lanes as
/// for all. A lane that has found its grain only finds it again.
inline constexpr int most_searches = 3;

/// The first grain of a block, from `edge` on, whose rank does not show at a glance that it breaks
/// at once; 4 if there is none.
template <class Int>
FISSURA_INLINE Int first_doubtful_slot(const CrackTables& tables, const Four<Int>& ranks,
                                       Int edge) {
  const Int used = edge & Int(3);
  const Four<Int> limits =
      load_four(reinterpret_cast<const Four<std::int32_t>*>(tables.slow_words.items), edge >> 2);
  Int slot = select(ranks.d > limits.d, Int(4), Int(3));
  slot = select(ranks.c > limits.c || used > Int(2), slot, Int(2));
  slot = select(ranks.b > limits.b || used > Int(1), slot, Int(1));
  return select(ranks.a > limits.a || used > Int(0), slot, Int(0));
}

/// The `grain` sampler under constant load: grain i takes draw i. Most grains break at once, which
/// one comparison shows, so a pass works out the toughness of the first that may not.
template <class Lanes, class Draws = IndependentDraws<Lanes>> struct GrainWalker {
  using Real = RealOf<Lanes>;
  using Int = IntOf<Lanes>;
  using Mask = MaskOf<Lanes>;

  SteadyTip<Lanes> tip;
  Draws draws;

  FISSURA_INLINE void restart(const CrackTables& /*tables*/, Mask mask) {
    tip.restart(mask);
    draws.restart(mask);
  }
  FISSURA_INLINE void start_at(const CrackTables& /*tables*/, Int edge, Mask mask) {
    tip.edge = select(mask, edge, tip.edge);
  }

  /// Returns the lanes whose realisation has ended.
  template <class Sink>
  FISSURA_INLINE Mask advance(const CrackTables& tables, const Stream& stream, Sink& sink,
                              Int offset, Mask active) {
    const Int grains(tables.layout.grains);
    Int block{};
    Int slot{};
    Four<Int> words{};
    Mask candidate{};
    int searches = 0;
    do {
      block = tip.edge >> 2;
      words = Lanes::random(stream, offset, block);
      draws.take(tables, stream, words, offset, block, active);
      slot = first_doubtful_slot(tables, draws.ranks(words), tip.edge);
      tip.edge = lesser((block << 2) + slot, grains);
      candidate = active && slot < Int(4);
    } while (++searches < most_searches && !most(candidate));

    Mask arrested = candidate;
    if (any(candidate)) {
      const Draw<Lanes> draw{pick(words, slot), offset, block, slot};
      if constexpr (std::is_same_v<Draws, IndependentDraws<Lanes>>) {
        arrested = tip.meet(tables, stream, sink, draw, load_four(tables.grains.items, tip.edge),
                            AnyToughness{}, candidate);
      } else {
        const Uniform<Real> tails = draws.tails(stream, draw, candidate);
        const Real toughness = toughness_at(tables, tails.value, tails.complement);
        arrested = tip.meet_toughness(tables, sink, load_four(tables.grains.items, tip.edge),
                                      toughness, candidate);
      }
    }
    return arrested || (active && tip.edge == grains);
  }

  template <class Sink>
  FISSURA_INLINE void finish(const CrackTables& tables, Sink& sink, Mask mask, Int offset) {
    tip.finish(tables, sink, mask, offset);
  }
};

} // namespace fissura

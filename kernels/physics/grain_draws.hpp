#pragma once

#include "fissura/physics/normal_scores.hpp"

// How the `grain` sampler gets from a Philox block to the toughness of its grains. `take` is given
// each block that a lane draws. `ranks` are then compared with `slow_words`, a low one being a
// tough grain, and `tails` are those of one grain's toughness.

namespace fissura {

/// Each draw is the tail of its own grain.
template <class Lanes> struct IndependentDraws {
  using Int = IntOf<Lanes>;
  using Mask = MaskOf<Lanes>;

  FISSURA_INLINE static void restart(Mask /*mask*/) {}
  FISSURA_INLINE static void take(const CrackTables& /*tables*/, const Stream& /*stream*/,
                                  const Four<Int>& /*words*/, Int /*offset*/, Int /*block*/,
                                  Mask /*active*/) {}
  FISSURA_INLINE static Four<Int> ranks(const Four<Int>& words) {
    return {first_bits(words.a), first_bits(words.b), first_bits(words.c), first_bits(words.d)};
  }
  FISSURA_INLINE static Uniform<RealOf<Lanes>> tails(const Stream& stream, const Draw<Lanes>& draw,
                                                     Mask active) {
    return draw_uniform(stream, draw, active);
  }
};

/// It falls as the score rises, since positive floats are in the order of their bits.
template <class Real> FISSURA_INLINE auto rank_of_score(Real score) {
  constexpr float above_any_score = 64;
  return as_bits(Real(above_any_score) - score);
}

/// Normal scores follow `z' = ρ z + sqrt(1 - ρ²) e`, and the toughness is `F⁻¹(Φ(z))`. Each grain
/// takes so many `Draws`, of which the first is e.
///
/// A lane may draw its block again, or go on to the next. Its first block, wherever the crack
/// starts, begins with `z = e`. That gives every grain the law F.
template <class Lanes, int Draws> class CorrelatedDraws {
public:
  using Real = RealOf<Lanes>;
  using Int = IntOf<Lanes>;
  using Mask = MaskOf<Lanes>;

  FISSURA_INLINE void restart(Mask mask) { block_ = select(mask, Int(no_block), block_); }

  FISSURA_INLINE void take(const CrackTables& tables, const Stream& stream, const Four<Int>& words,
                           Int offset, Int block, Mask active) {
    const Four<Real> fresh = fresh_scores(stream, words, offset, block, active);
    const Real first = select(block_ == Int(no_block), fresh.a, follow(tables, scores_.d, fresh.a));
    scores_.a = select(block > block_, first, scores_.a);
    if constexpr (Draws == 1) {
      scores_.b = follow(tables, scores_.a, fresh.b);
      scores_.c = follow(tables, scores_.b, fresh.c);
      scores_.d = follow(tables, scores_.c, fresh.d);
    } else {
      scores_.c = follow(tables, scores_.a, fresh.c);
      scores_.d = scores_.c;
    }
    block_ = block;
  }

  [[nodiscard]] FISSURA_INLINE Four<Int> ranks(const Four<Int>& /*words*/) const {
    return {rank_of_score(scores_.a), rank_of_score(scores_.b), rank_of_score(scores_.c),
            rank_of_score(scores_.d)};
  }

  [[nodiscard]] FISSURA_INLINE Uniform<Real> tails(const Stream& /*stream*/,
                                                   const Draw<Lanes>& draw, Mask /*active*/) const {
    return tails_of_score(pick(scores_, draw.slot));
  }

private:
  static constexpr std::int32_t no_block = -1;

  Int block_ = Int(no_block);
  Four<Real> scores_{Real(0.0F), Real(0.0F), Real(0.0F), Real(0.0F)};

  /// By what it loses, since ρ itself may be too near 1 for a float.
  FISSURA_INLINE static Real follow(const CrackTables& tables, Real before, Real fresh) {
    return before + fused(Real(tables.score_gain), fresh, before * Real(-tables.score_loss));
  }

  FISSURA_INLINE static Four<Real> fresh_scores(const Stream& stream, const Four<Int>& words,
                                                Int offset, Int block, Mask active) {
    const Four<Int> bits = IndependentDraws<Lanes>::ranks(words);
    Four<Real> fresh{usual_score(coarse_uniform(bits.a)), Real(0.0F),
                     usual_score(coarse_uniform(bits.c)), Real(0.0F)};
    Mask rare = is_extreme(bits.a) || is_extreme(bits.c);
    if constexpr (Draws == 1) {
      fresh.b = usual_score(coarse_uniform(bits.b));
      fresh.d = usual_score(coarse_uniform(bits.d));
      rare = rare || is_extreme(bits.b) || is_extreme(bits.d);
    }
    if (FISSURA_RARELY(any(rare && active))) {
      FISSURA_NO_UNROLL
      for (std::int32_t slot = 0; slot < 4; slot += Draws) {
        const Int own(slot);
        const Int word = pick(words, own);
        const Real extreme =
            extreme_score(draw_uniform<Lanes>(stream, {word, offset, block, own}, active));
        const Real score = select(is_extreme(first_bits(word)), extreme, pick(fresh, own));
        fresh = {select(own == Int(0), score, fresh.a), select(own == Int(1), score, fresh.b),
                 select(own == Int(2), score, fresh.c), select(own == Int(3), score, fresh.d)};
      }
    }
    return fresh;
  }
};

} // namespace fissura

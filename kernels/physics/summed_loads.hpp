#pragma once

#include "fissura/physics/microstructure.hpp"

// Grains whose K is `Σ factor × term`, with a factor for each load that may be negative and may
// ramp. No step is then the highest for every grain, so each works out its own K.

namespace fissura {

/// Always in this order, so that larger products never give a smaller sum.
template <class Real>
FISSURA_INLINE Real sum_of_loads(const Four<Real>& factors, const Four<Real>& terms) {
  return fused(factors.d, terms.d,
               fused(factors.c, terms.c, fused(factors.b, terms.b, factors.a * terms.a)));
}

template <class Int> FISSURA_INLINE Four<RealLike<Int>> as_reals(const Four<Int>& words) {
  return {as_real(words.a), as_real(words.b), as_real(words.c), as_real(words.d)};
}

/// The K of a grain during a step.
template <class Real> struct Drive {
  Real k;                 ///< Now, and cut at 0.
  Real signed_k = k;      ///< The same before the cut,
  Real k_end = k;         ///< and at the end of the step.
  Real rise = Real(0.0F); ///< Over the whole step.
};

/// The share of its step that the clock shows.
template <class Real> FISSURA_INLINE Real share_of_step(Real clock, Real duration) {
  constexpr float shortest = 1e-35F;
  return lesser(clock / greater(duration, Real(shortest)), Real(1.0F));
}

/// The K of a grain at the two ends of a step, before the cut at 0.
template <class Real> struct StepEnds {
  Real from;
  Real to = from;
};

template <class Real, class Int>
FISSURA_INLINE StepEnds<Real> summed_ends(const CrackTables& tables, const Four<Real>& terms,
                                          Int step) {
  if (tables.ramp_integrals.size == 0) {
    return {sum_of_loads(as_reals(load_four(tables.step_factors.items, step)), terms)};
  }
  const Eight<Int> factors = load_eight(tables.step_factors.items, step);
  return {sum_of_loads(as_reals(factors.low), terms), sum_of_loads(as_reals(factors.high), terms)};
}

template <class Real>
FISSURA_INLINE Drive<Real> summed_drive(const CrackTables& tables, const StepEnds<Real>& ends,
                                        Real clock, Real duration) {
  if (tables.ramp_integrals.size == 0) {
    return {greater(ends.from, Real(0.0F))};
  }
  const Real rise = ends.to - ends.from;
  const Real k =
      lesser(fused(rise, share_of_step(clock, duration), ends.from), greater(ends.from, ends.to));
  return {greater(k, Real(0.0F)), k, ends.to, rise};
}

/// No K is higher while the factors lie between the two halves of a `FactorPair`.
template <class Real, class Int>
FISSURA_INLINE Real highest_within(const Eight<Int>& range, const Four<Real>& terms) {
  const Four<Real> low = as_reals(range.low);
  const Four<Real> high = as_reals(range.high);
  const Real zero(0.0F);
  return sum_of_loads<Real>(
      {select(terms.a > zero, high.a, low.a), select(terms.b > zero, high.b, low.b),
       select(terms.c > zero, high.c, low.c), select(terms.d > zero, high.d, low.d)},
      terms);
}

/// No K of this step or a later one is higher. In the last step it is that step's K, to the bit.
template <class Real, class Int>
FISSURA_INLINE Real highest_to_come(const CrackTables& tables, const Four<Real>& terms, Int step) {
  return highest_within(load_eight(tables.later_factors.items, step), terms);
}

/// Whether K rises with the factor on the main load, and depends on no other.
template <class Real> FISSURA_INLINE auto feels_main_load_alone(const Four<Real>& terms) {
  const Real zero(0.0F);
  return terms.a > zero && terms.b == zero && terms.c == zero && terms.d == zero;
}

template <class Lanes> struct SummedRegularGrains : RegularGrains<Lanes> {
  using Real = RealOf<Lanes>;
  using Int = IntOf<Lanes>;
  using Base = RegularGrains<Lanes>;
  static constexpr bool sums_loads = true;

  struct Grain : Base::Grain {
    Four<Real> terms;
  };

  FISSURA_INLINE Grain look(const CrackTables& tables, const Stream& /*stream*/,
                            const Draw<Lanes>& /*draw*/, MaskOf<Lanes> /*active*/) const {
    // Only the last grain can be short, which spares a second table.
    const Real log_time = select(Base::edge == Int(tables.layout.grains - 1),
                                 Real(tables.log_last_grain_time), Real(tables.log_grain_time));
    return {{Real(0.0F), log_time}, as_reals(load_four(tables.grain_terms.items, Base::edge))};
  }
};

/// `path` is the sum with all factors 1, and a grain feels every load where that is least.
template <class Lanes> struct SummedPoissonGrains : PoissonGrains<Lanes> {
  using Real = RealOf<Lanes>;
  using Int = IntOf<Lanes>;
  using Base = PoissonGrains<Lanes>;
  static constexpr bool sums_loads = true;

  struct Grain : Base::Grain {
    Four<Real> terms;
  };

  FISSURA_INLINE Grain look(const CrackTables& tables, const Stream& stream,
                            const Draw<Lanes>& draw, MaskOf<Lanes> active) const {
    const typename Base::Grain grain = Base::look(tables, stream, draw, active);
    // A piece has a record for each power of the distance, from the constant up.
    constexpr int powers = 4;
    const Int first = grain.least_piece * Int(powers);
    const Real x = grain.least_distance;
    Four<Real> terms = as_reals(load_four(tables.path_terms.items, first + Int(powers - 1)));
    FISSURA_NO_UNROLL
    for (int power = powers - 2; power >= 0; --power) {
      const Four<Real> next = as_reals(load_four(tables.path_terms.items, first + Int(power)));
      terms = {fused(terms.a, x, next.a), fused(terms.b, x, next.b), fused(terms.c, x, next.c),
               fused(terms.d, x, next.d)};
    }
    return {grain, terms};
  }
};

} // namespace fissura

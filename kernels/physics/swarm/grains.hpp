#pragma once

#include "fissura/physics/swarm/advance.hpp"

namespace fissura::swarm {

/// A grain whose toughness is yet to be drawn.
struct Grain {
  Loads terms;
  double length;
};

FISSURA_INLINE double end_of(const PathPiece& piece) {
  return piece.end_cell + static_cast<double>(piece.end_fraction);
}

FISSURA_INLINE double sum_back_from_end(const PathPiece& piece, double distance) {
  return piece.k_at_end + distance * (piece.c1 + distance * (piece.c2 + distance * piece.c3));
}

/// The Poisson grain between two positions. It feels every load where their sum is first least,
/// which is at one of its ends or at a corner between.
FISSURA_CALLED Grain grain_between(const SwarmTables& tables, double from, double to) {
  // So that a grain which starts on a jump feels only its far side, however that was rounded.
  constexpr double nudge = 1e-6;
  const Table<PathPiece>& path = tables.path;
  std::int32_t piece =
      last_where(path.size, [&](std::int32_t at) { return end_of(path[at - 1]) <= from + nudge; });
  std::int32_t least_piece = piece;
  double least_distance = end_of(path[piece]) - from;
  double least = sum_back_from_end(path[piece], least_distance);
  for (bool goes_on = true; goes_on; ++piece) {
    const double distance = end_of(path[piece]) - to;
    goes_on = distance < -nudge && piece + 1 < path.size;
    if (const double sum = sum_back_from_end(path[piece], larger(distance, 0.0)); sum < least) {
      least = sum;
      least_piece = piece;
      least_distance = larger(distance, 0.0);
    }
  }
  // A piece has a record for each power of the distance, from the constant up.
  constexpr int powers = 4;
  Grain grain{{}, to - from};
  for (int power = powers - 1; power >= 0; --power) {
    const LoadValues& next = tables.path_terms[least_piece * powers + power];
    for (int load = 0; load < most_loads; ++load) {
      grain.terms.of[load] =
          grain.terms.of[load] * least_distance + next.of_load[load] * tables.path_unit;
    }
  }
  return grain;
}

FISSURA_INLINE bool has_poisson_grains(const SwarmTables& tables) { return tables.terms.size == 0; }

FISSURA_INLINE Grain regular_grain(const SwarmTables& tables, std::int32_t edge) {
  return {tables.terms[edge], edge + 1 < tables.terms.size ? 1 : tables.end - edge};
}

FISSURA_INLINE Progress cross(const SwarmTables& tables, const Grain& grain, double toughness,
                              const Moment& from, std::int64_t& work) {
  return advance(tables.growth, tables.history, over_toughness(grain.terms, toughness),
                 grain.length, from, tables.closes, work);
}

/// How far a tip would grow between two moments, were the grain endless.
FISSURA_INLINE double reach(const SwarmTables& tables, const Grain& grain, double odds,
                            const Moment& from, const Moment& until, std::int64_t& work) {
  const Loads ratios = over_toughness(grain.terms, curve_at(tables.toughness, odds));
  return advance(tables.growth, tables.history, ratios, boundless, from, until, work).distance;
}

} // namespace fissura::swarm

#pragma once

#include <cstdint>
#include <cstring>

#include "fissura/physics/scalar_lanes.hpp"
#include "fissura/physics/tables.hpp"

// Double precision from the four operations alone, so that every back end gets the same bits.

namespace fissura::swarm {

/// Stands for infinity, and its negative for the logarithm of 0. Sums of a few stay finite.
inline constexpr double boundless = 1e300;
inline constexpr double log_of_two = 0.6931471805599453;

template <class Value> FISSURA_INLINE Value smaller(Value a, Value b) { return a < b ? a : b; }
template <class Value> FISSURA_INLINE Value larger(Value a, Value b) { return a > b ? a : b; }
FISSURA_INLINE double within(double x, double low, double high) {
  return smaller(larger(x, low), high);
}
FISSURA_INLINE double size_of(double x) { return larger(x, -x); }

inline constexpr int mantissa_bits = 52;
inline constexpr std::int64_t exponent_bias = 1023;

FISSURA_INLINE std::int64_t bits_of(double x) {
  std::int64_t bits = 0;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}
FISSURA_INLINE double from_bits(std::int64_t bits) {
  double x = 0;
  memcpy(&x, &bits, sizeof x);
  return x;
}

/// ln of a positive normal number, by the series of artanh. Error: under 2e-14 + 2e-16 |result|.
FISSURA_INLINE double log_of(double x) {
  constexpr std::int64_t root_half = 0x3FE6A09E667F3BCD;
  constexpr std::int64_t mantissa_mask = (std::int64_t{1} << mantissa_bits) - 1;
  const std::int64_t shifted = bits_of(x) - root_half;
  const double mantissa = from_bits((shifted & mantissa_mask) + root_half);
  const double s = (mantissa - 1) / (mantissa + 1);
  const double s2 = s * s;
  const double s4 = s2 * s2;
  const double low = (2 + s2 * (2.0 / 3)) + s4 * (2.0 / 5 + s2 * (2.0 / 7));
  const double high = (2.0 / 9 + s2 * (2.0 / 11)) + s4 * (2.0 / 13 + s2 * (2.0 / 15));
  return static_cast<double>(shifted >> mantissa_bits) * log_of_two + s * (low + s4 * s4 * high);
}

/// e^x, which is 0 below -700 and stops rising at 690. Relative error: under 1e-14 + 2e-16 |x|.
FISSURA_INLINE double exp_of(double x) {
  if (x < -700) {
    return 0;
  }
  x = smaller(x, 690.0);
  constexpr double rounder = 0x1.8p52; // Adding it leaves the nearest integer.
  const double octaves = (x * (1 / log_of_two) + rounder) - rounder;
  const double r = x - octaves * log_of_two;
  const double r2 = r * r;
  const double r4 = r2 * r2;
  const double low = (1 + r) + r2 * (1.0 / 2 + r * (1.0 / 6));
  const double middle = (1.0 / 24 + r * (1.0 / 120)) + r2 * (1.0 / 720 + r * (1.0 / 5040));
  const double high =
      (1.0 / 40320 + r * (1.0 / 362880)) + r2 * (1.0 / 3628800 + r * (1.0 / 39916800));
  const std::int64_t exponent = static_cast<std::int64_t>(octaves) + exponent_bias;
  return (low + r4 * (middle + r4 * high)) * from_bits(exponent << mantissa_bits);
}

/// Below this, three terms of a series keep more digits than a difference.
inline constexpr double series_limit = 1e-3;

/// `(e^x - 1)/x`, to 1e-10.
FISSURA_INLINE double mean_growth(double x) {
  return size_of(x) < series_limit ? 1 + x * (1.0 / 2 + x * (1.0 / 6)) : (exp_of(x) - 1) / x;
}

/// `ln(1 + x)/x`, to 1e-9.
FISSURA_INLINE double mean_log(double x) {
  return size_of(x) < series_limit ? 1 - x * (1.0 / 2 - x * (1.0 / 3)) : log_of(1 + x) / x;
}

/// The last of `count` places at which `holds` is true, or the first if there is none. It must be
/// true up to some place and false beyond.
template <class Test> FISSURA_INLINE std::int32_t last_where(std::int32_t count, Test&& holds) {
  std::int32_t place = 0;
  for (; count > 1; count -= count / 2) {
    const std::int32_t probe = place + count / 2;
    place = holds(probe) ? probe : place;
  }
  return place;
}

/// A cubic in the distance from `start`, which holds up to the start of the next. A curve ends with
/// a piece that is level.
struct Piece {
  double start, c0, c1, c2, c3;

  [[nodiscard]] FISSURA_INLINE double after(double distance) const {
    return c0 + distance * (c1 + distance * (c2 + distance * c3));
  }
};

/// Of the curve that so many pieces from `first` make. It is level before the first.
FISSURA_INLINE double curve_at(const Table<Piece>& pieces, std::int32_t first, std::int32_t count,
                               double x) {
  const Piece& piece = pieces[first + last_where(count, [&](std::int32_t at) {
                                return pieces[first + at].start <= x;
                              })];
  return piece.after(larger(x - piece.start, 0.0));
}

FISSURA_INLINE double curve_at(const Table<Piece>& pieces, double x) {
  return curve_at(pieces, 0, pieces.size, x);
}

} // namespace fissura::swarm

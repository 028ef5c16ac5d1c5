// A crack and its service as plain numbers, which history_reference.py writes. Nothing in this
// folder uses the product's code. It is built with fast maths, so large numbers stand for infinity.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <istream>
#include <vector>

namespace reference {

using Reals = std::vector<double>;
using Loads = std::array<double, 3>;
constexpr double never = 1e200;

/// Every item of the input is a count and then that many numbers.
inline Reals read_list(std::istream& input) {
  std::size_t count = 0;
  input >> count;
  Reals values(count);
  for (double& value : values)
    input >> value;
  return values;
}

inline double read_number(std::istream& input) { return read_list(input).at(0); }

/// The interval of rising `edges` that holds `value`, or the nearest one.
inline std::size_t interval_of(const Reals& edges, double value) {
  return std::upper_bound(edges.begin() + 1, edges.end() - 1, value) - edges.begin() - 1;
}

inline double interpolate(const Reals& from, const Reals& to, double value) {
  const std::size_t row = interval_of(from, value);
  if (value >= from[row + 1])
    return to[row + 1];
  if (value <= from[row])
    return to[row];
  return to[row] + (to[row + 1] - to[row]) * ((value - from[row]) / (from[row + 1] - from[row]));
}

/// A CDF that is linear between rows. A repeated toughness is an atom.
struct Toughness {
  Reals values, shares;

  explicit Toughness(std::istream& input) : values(read_list(input)), shares(read_list(input)) {}
  double at_most(double value) const { return interpolate(values, shares, value); }
  double below(double value) const { return at_most(std::nextafter(value, 0.0)); }
  double quantile(double share) const { return interpolate(shares, values, share); }
};

struct Grain {
  Loads k;
  double length;

  double total_k() const { return k[0] + k[1] + k[2]; }
};

/// The K of each load, linear between positions. Lengths are in grains, from the crack's start.
struct Path {
  bool poisson;
  Reals starts; ///< The chance that the crack starts at each regular edge, the end included.
  Reals positions;
  std::array<Reals, 3> k;

  explicit Path(std::istream& input)
      : poisson(read_number(input) != 0), starts(read_list(input)),
        positions(read_list(input)), k{read_list(input), read_list(input), read_list(input)} {}

  std::size_t cells() const { return starts.size() - 1; }
  /// Draws that guard against poor advice add variance at every grain, so long paths make fewer.
  double caution() const { return std::min(30 / end(), 1.0); }
  double end() const { return positions.back(); }

  /// A grain feels its loads at the first point where their sum is least.
  Grain grain(double from, double length) const {
    const double to = std::min(from + length, end());
    Grain least{{never, 0, 0}, to - from};
    const auto consider = [&](double at) {
      Grain here{{}, to - from};
      for (std::size_t load = 0; load < k.size(); ++load)
        here.k[load] = interpolate(positions, k[load], at);
      if (here.total_k() < least.total_k())
        least = here;
    };
    consider(from);
    for (const double position : positions)
      if (position > from && position < to)
        consider(position);
    consider(to);
    return least;
  }
};

} // namespace reference

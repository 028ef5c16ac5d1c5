#pragma once

#include "fissura/fit/beremin_fit.hpp"
#include "fissura/fit/growth_fit.hpp"
#include "fissura/fit/pooled_fit.hpp"
#include "fissura/fit/toughness_fit.hpp"

// The values that the fits take, from a file or from a caller. The checks throw InputError.

namespace fissura {

/// The upper limits leave a few of the simulated fits in each tail.
inline constexpr Bounds weibull_confidences{0.5, 0.999, "from 0.5 to 0.999"};
inline constexpr Bounds pooled_confidences{0.5, 0.99, "from 0.5 to 0.99"};

inline constexpr Bounds indentation_holds{0, limits::longest_time, "from 0 to 1e24 s"};
inline constexpr Bounds length_noises{0, 0.5, "from 0 to 0.5, such as 0.1 for 10 %"};
inline constexpr std::size_t least_indent_cracks = 10;
/// A crack is taken to the nearest edge, and must have crossed a grain. Each grain costs time.
inline Bounds indent_lengths(const IndentationCase& problem) {
  const double size = problem.material.grain_size;
  return {problem.start + size / 2, problem.start + 5000 * size,
          "from half a grain to 5,000 grains past start, in metres"};
}

void check_case(const PooledCase& problem);
void check_case(const FatigueCase& problem);
void check_case(const IndentationCase& problem);
void check_case(const CalibrationCase& problem);

} // namespace fissura

#pragma once

#include <cstdint>
#include <vector>

namespace fissura {

/// The start of Sobol's sequence, scrambled, strictly inside the unit cube. Each run of 2^k points
/// that starts at a multiple of 2^k is evenly spread by itself.
std::vector<std::vector<double>> sobol_points(std::size_t count, std::size_t dimensions,
                                              std::uint64_t seed);

} // namespace fissura

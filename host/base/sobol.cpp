#include "sobol.hpp"

#include <boost/random/sobol.hpp>

#include "fissura/base/random_stream.hpp"

namespace fissura {
namespace {

/// Owen's scrambling: each bit is flipped at random, by a coin that depends on the bits before it.
double scrambled(std::uint32_t word, std::uint64_t dimension, std::uint64_t seed) {
  constexpr int bits = 24;
  std::uint32_t result = 0;
  for (int depth = 0; depth < bits; ++depth) {
    const std::uint64_t node = (std::uint64_t{word} | std::uint64_t{1} << 32) >> (32 - depth);
    const bool flips =
        RandomStream(seed, Purpose::scrambling, dimension << 32 | node).uniform() < 0.5;
    result = result << 1 | ((word >> (31 - depth) & 1U) ^ (flips ? 1U : 0U));
  }
  return (result + 0.5) / (1 << bits);
}

} // namespace

std::vector<std::vector<double>> sobol_points(std::size_t count, std::size_t dimensions,
                                              std::uint64_t seed) {
  boost::random::sobol_engine<std::uint32_t, 32> engine(dimensions);
  std::vector<std::vector<double>> points(count);
  for (std::size_t point = 0; point < count; ++point) {
    for (std::size_t dimension = 0; dimension < dimensions; ++dimension) {
      // Boost leaves out the origin, without which runs of 2^k points are not balanced.
      points[point].push_back(scrambled(point == 0 ? 0 : engine(), dimension, seed));
    }
  }
  return points;
}

} // namespace fissura

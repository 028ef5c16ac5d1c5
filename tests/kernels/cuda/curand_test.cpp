#include <curand.h>
#include <gtest/gtest.h>

#include "fissura/physics/philox.hpp"

namespace fissura {

// cuRAND's host generator needs no GPU. It deals out one block of each of 65,536 subsequences in
// turn, and a subsequence is a realisation here.
TEST(Philox, MatchesCurandWordForWord) {
  constexpr std::uint64_t seed = 0x0123456789ABCDEF;
  constexpr std::size_t subsequences = 65536;
  std::vector<unsigned> words(3 * subsequences * 4);
  curandGenerator_t generator = nullptr;
  ASSERT_EQ(curandCreateGeneratorHost(&generator, CURAND_RNG_PSEUDO_PHILOX4_32_10),
            CURAND_STATUS_SUCCESS);
  ASSERT_EQ(curandSetPseudoRandomGeneratorSeed(generator, seed), CURAND_STATUS_SUCCESS);
  ASSERT_EQ(curandGenerate(generator, words.data(), words.size()), CURAND_STATUS_SUCCESS);
  curandDestroyGenerator(generator);
  for (std::size_t index = 0; index < words.size() / 4; ++index) {
    const Four<std::int32_t> ours =
        random_block({seed, 0, 0, 0}, static_cast<std::int32_t>(index % subsequences),
                     static_cast<std::int32_t>(index / subsequences));
    ASSERT_EQ(std::memcmp(&ours, &words[4 * index], sizeof ours), 0) << index;
  }
}

} // namespace fissura

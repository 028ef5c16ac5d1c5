#include <cmath>

#include <gtest/gtest.h>

#include "fissura/model/toughness.hpp"
#include "fissura/physics/grain_draws.hpp"

namespace fissura {

TEST(NormalScores, UsualDrawsKeepTheirStatedError) {
  for (std::int64_t bits = 1 << 15; bits < largest_word - (1 << 15); bits += 1 + bits / 20000) {
    for (const std::int64_t own : {bits, largest_word - bits}) {
      const double exact =
          normal_score(Tails::from_above(std::ldexp(static_cast<double>(own) + 0.5, -31)));
      ASSERT_NEAR(usual_score(coarse_uniform(static_cast<std::int32_t>(own))), exact, 1.5e-6)
          << own;
    }
  }
}

TEST(NormalScores, ExtremeDrawsKeepTheirsToTheLastBit) {
  for (std::uint64_t draw = 1; draw < std::uint64_t{1} << 48; draw += 1 + draw / 1000) {
    const double exact =
        normal_score(Tails::from_above(std::ldexp(static_cast<double>(draw) + 0.5, -64)));
    ASSERT_NEAR(extreme_score(fine_uniform(draw)), exact, 5e-6) << draw;
    ASSERT_NEAR(extreme_score(fine_uniform(~draw)), -exact, 5e-6) << draw;
  }
}

TEST(NormalScores, BothTailsKeepTheirRelativeError) {
  for (int step = -96000; step <= 96000; ++step) {
    const float score = static_cast<float>(step) / 10000;
    const double allowed = 1e-6 + 1e-7 * score * score;
    const Uniform<float> tails = tails_of_score(score);
    ASSERT_NEAR(tails.value / normal_tails(score).above, 1, allowed) << score;
    ASSERT_NEAR(tails.complement / normal_tails(score).below, 1, allowed) << score;
  }
}

TEST(CorrelatedDraws, AWordNearEitherEndTakesTheRestOfItsDraw) {
  const CrackTables independent;
  const Stream stream{7, 0, 0, 0};
  const Four<std::int32_t> words{0, -1, 1 << 30, 3};
  CorrelatedDraws<ScalarLanes, 1> draws;
  draws.take(independent, stream, words, 0, 0, true);
  for (std::int32_t slot = 0; slot < 4; ++slot) {
    const Uniform<float> whole = fine_uniform(whole_draw(stream, 0, 0, slot, pick(words, slot)));
    const Uniform<float> tails = draws.tails(stream, {0, 0, 0, slot}, true);
    EXPECT_NEAR(tails.value / whole.value, 1, 5e-5) << slot;
    EXPECT_NEAR(tails.complement / whole.complement, 1, 5e-5) << slot;
  }
}

} // namespace fissura

// Bounds and tests of Weibull fits, over many seeded sets of tests. Each set is simulated less
// often than the program would, which adds noise but no bias.

#include "fissura/fit/weibull_inference.hpp"

#include <algorithm>
#include <functional>

#include <gtest/gtest.h>

#include "fissura/base/random_stream.hpp"
#include "fissura/fit/weibull_turnbull.hpp"

namespace fissura {
namespace {

constexpr double true_modulus = 10;
constexpr double true_scale = 400;
constexpr std::uint64_t data_sets = 200;
constexpr std::size_t few_trials = 199;

using StrengthLaw = std::function<double(RandomStream&)>;
using TestDesign = std::function<std::vector<Measurement>(const StrengthLaw&, RandomStream&)>;

double weibull_strength(RandomStream& random) {
  return true_scale * std::pow(-std::log(random.uniform()), 1 / true_modulus);
}

/// One specimen in five has a flaw of a weaker kind.
double mixed_strength(RandomStream& random) {
  const double scale = random.uniform() < 0.2 ? 260 : 400;
  return scale * std::pow(-std::log(random.uniform()), 1 / 20.0);
}

TestDesign each_of(int specimens, const std::function<Measurement(double, RandomStream&)>& record) {
  return [=](const StrengthLaw& law, RandomStream& random) {
    std::vector<Measurement> all;
    for (int specimen = 0; specimen < specimens; ++specimen) {
      all.push_back(record(law(random), random));
    }
    return all;
  };
}

Measurement stopped_at(double strength, double stop) {
  return {std::min(strength, stop), strength > stop};
}

Measurement inspected(double strength, double first, double step) {
  const double last = first + std::floor((strength - first) / step) * step;
  return {last + step, false, "", std::max(last, 0.0)};
}

std::vector<Measurement> first_ten_of_a_hundred(const StrengthLaw& law, RandomStream& random) {
  std::vector<double> strengths(100);
  std::ranges::generate(strengths, [&] { return law(random); });
  std::ranges::sort(strengths);
  std::vector<Measurement> all;
  for (const double strength : strengths) {
    all.push_back(stopped_at(strength, strengths[9]));
  }
  return all;
}

const TestDesign shared_inspections = each_of(60, [](double strength, RandomStream&) {
  if (strength > 420) {
    return Measurement{420, true};
  }
  return strength < 240 ? Measurement{240, false, "", 0} : inspected(strength, 240, 30);
});

const TestDesign proof_loaded = each_of(30, [](double strength, RandomStream&) {
  return strength < 360 ? Measurement{360, false, "", 0} : Measurement{strength};
});

struct Outcomes {
  std::uint64_t fits = 0, modulus_hits = 0, scale_hits = 0, tests = 0, alarms = 0;
};

/// With 90 % bounds, and a test at 5 %.
Outcomes outcomes_of(const TestDesign& design, const StrengthLaw& law, std::uint64_t sets) {
  Outcomes outcomes;
  for (std::uint64_t seed = 0; seed < sets; ++seed) {
    RandomStream random(seed, Purpose::bootstrap, 0);
    const BracketSeries series{brackets_of(design(law, random))};
    const std::optional<WeibullEstimate> best = most_likely_weibull({&series, 1});
    if (!best) {
      continue;
    }
    const WeibullInference inference({&series, 1}, *best, few_trials, seed);
    const auto holds = [](const Interval& bounds, double truth) {
      return bounds.low <= truth && truth <= bounds.high ? 1U : 0U;
    };
    ++outcomes.fits;
    outcomes.modulus_hits += holds(inference.modulus_bounds(0.9), true_modulus);
    outcomes.scale_hits += holds(inference.scale_bounds(0.9), true_scale);
    if (const std::optional<double> p_value = inference.straightness_p()) {
      ++outcomes.tests;
      outcomes.alarms += *p_value <= 0.05 ? 1U : 0U;
    }
  }
  return outcomes;
}

/// At 1 in 1,000 on either side.
bool comes_at_rate(std::uint64_t hits, std::uint64_t trials, double rate) {
  const Interval likely = binomial_interval(hits, trials, 0.998);
  return likely.low <= rate && rate <= likely.high;
}

void expect_right_rates(const TestDesign& design) {
  const Outcomes found = outcomes_of(design, weibull_strength, data_sets);
  EXPECT_GT(found.tests, 150U);
  EXPECT_TRUE(comes_at_rate(found.modulus_hits, found.fits, 0.9)) << found.modulus_hits;
  EXPECT_TRUE(comes_at_rate(found.scale_hits, found.fits, 0.9)) << found.scale_hits;
  EXPECT_TRUE(comes_at_rate(found.alarms, found.tests, 0.05)) << found.alarms;
}

} // namespace

TEST(WeibullRates, HoldForTestsStoppedAtAFailure) { expect_right_rates(first_ten_of_a_hundred); }

TEST(WeibullRates, HoldForTestsStoppedAtAValue) {
  expect_right_rates(
      each_of(100, [](double strength, RandomStream&) { return stopped_at(strength, 320); }));
}

TEST(WeibullRates, HoldForCompetingFlaws) {
  expect_right_rates(each_of(30, [](double strength, RandomStream& random) {
    return stopped_at(strength, 0.95 * weibull_strength(random));
  }));
}

TEST(WeibullRates, HoldForSpecimensFoundBroken) { expect_right_rates(proof_loaded); }

TEST(WeibullRates, HoldForSharedInspections) { expect_right_rates(shared_inspections); }

TEST(WeibullRates, HoldForStaggeredInspections) {
  expect_right_rates(each_of(15, [](double strength, RandomStream& random) {
    return inspected(strength, 50 * random.uniform(), 50);
  }));
}

TEST(WeibullRates, FailWhereSpecimensFoundBrokenAreTakenAsMeasured) {
  const TestDesign misread = [](const StrengthLaw& law, RandomStream& random) {
    std::vector<Measurement> all = proof_loaded(law, random);
    for (Measurement& measurement : all) {
      measurement.survived.reset();
    }
    return all;
  };
  const Outcomes found = outcomes_of(misread, weibull_strength, 40);
  EXPECT_FALSE(comes_at_rate(found.modulus_hits, found.fits, 0.9));
  EXPECT_FALSE(comes_at_rate(found.alarms, found.tests, 0.05));
}

TEST(WeibullRates, ShowASecondKindOfFlaw) {
  const TestDesign stopped =
      each_of(60, [](double strength, RandomStream&) { return stopped_at(strength, 400); });
  for (const TestDesign& design : {stopped, shared_inspections}) {
    EXPECT_GE(outcomes_of(design, mixed_strength, 20).alarms, 15U);
  }
}

TEST(TurnbullSteps, AreKaplanAndMeiersForRunOuts) {
  const std::vector<TurnbullStep> steps = turnbull_steps(brackets_of({{1}, {2, true}, {3}, {4}}));
  ASSERT_EQ(steps.size(), 3U);
  EXPECT_NEAR(steps[0].share, 0.25, 1e-4);
  EXPECT_NEAR(steps[1].share, 0.375, 1e-4);
}

TEST(TurnbullSteps, ShareOutABracketThatSpansOthers) {
  const std::vector<TurnbullStep> steps = turnbull_steps(
      brackets_of({{2, false, "", 1}, {2, false, "", 1}, {3, false, "", 2}, {3, false, "", 0}}));
  ASSERT_EQ(steps.size(), 2U);
  EXPECT_NEAR(steps[0].share, 2 / 3.0, 1e-4);
}

} // namespace fissura

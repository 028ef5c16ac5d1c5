#include <cmath>

#include <gtest/gtest.h>

#include "fissura/cpu/cpu_backend.hpp"
#include "support.hpp"

namespace fissura {
namespace {

Plan plan_with_history(const std::string& steps, const std::string& lengths = "constant") {
  return {example_scenario("indentation",
                           {"service=[" + steps + "]", "material.grain_lengths=" + lengths}),
          Sampler::grain};
}

/// Of 20,000 realisations, those that end elsewhere, or later or sooner by a thousandth.
int differing_ends(const CrackTables& one, const CrackTables& other) {
  std::vector<Sample> first(20000);
  std::vector<Sample> second = first;
  draw_samples(one, 5, 0, first, 1);
  draw_samples(other, 5, 0, second, 1);
  int count = 0;
  for (std::size_t index = 0; index < first.size(); ++index) {
    const bool same = first[index].tip == second[index].tip &&
                      std::abs(first[index].time - second[index].time) <= 1e-3 * first[index].time;
    count += same ? 0 : 1;
  }
  return count;
}

} // namespace

TEST(CycleSkip, EndsEveryRealisationAsStepByStepDoes) {
  const std::string day =
      R"({repeat=400,cycle=[{duration="1 s",factor=1.2},{duration="3 s",factor=0.9}]},)";
  const std::string pauses =
      R"({repeat=90,cycle=[{duration="9 s",factor=0},{duration="40 s",factor=1.25},{duration="5 s",factor=0}]},)";
  const std::string equal = R"({repeat=999,cycle=[{duration="0.1 s",factor=1}]},)";
  const std::string proof = R"({duration="2 s",factor=1.1},)";
  for (const std::string& steps : {day, equal, proof + day + pauses, day + equal + proof + day}) {
    for (const std::string last : {"{factor=0}", "{factor=1.3}"}) {
      for (const std::string lengths : {"constant", "poisson"}) {
        const Plan plan = plan_with_history(steps + last, lengths);
        CrackTables stepwise = plan.cracks()[0];
        ASSERT_GT(stepwise.cycles.size, 0);
        stepwise.cycles = {};
        EXPECT_EQ(differing_ends(plan.cracks()[0], stepwise), 0) << steps << last << lengths;
      }
    }
  }
}

TEST(CycleSkip, APlantedRepeatTooManyIsSeen) {
  const Plan plan = plan_with_history(
      R"({repeat=9,cycle=[{duration="1 s",factor=1.2},{duration="3 s",factor=0.9}]},)"
      R"({duration="5 s",factor=1.3},{duration="9 s",factor=1},{factor=0})");
  CrackTables planted = plan.cracks()[0];
  std::vector<CycleRecord> cycles(planted.cycles.items, planted.cycles.items + planted.cycles.size);
  for (CycleRecord& cycle : cycles) {
    cycle.repeats += cycle.repeats > 1 && cycle.period == 2 ? 1 : 0;
  }
  planted.cycles.items = cycles.data();
  EXPECT_GT(differing_ends(plan.cracks()[0], planted), 100);
}

TEST(CycleSkip, AHistoryThatNeverRepeatsHasNoTable) {
  const Plan plan =
      plan_with_history(R"({duration="1 s",factor=1},{duration="2 s",factor=1},{factor=1})");
  EXPECT_EQ(plan.cracks()[0].cycles.size, 0);
}

} // namespace fissura

#include "fissura/model/load_history.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "fissura/model/loaded_crack.hpp"
#include "refusals.hpp"

namespace fissura {
namespace {

/// Blocks of whole seconds, so that sums of times are exact, and then a step without end.
std::vector<RepeatedSteps> any_blocks() {
  std::vector<RepeatedSteps> blocks(*rc::gen::inRange<std::size_t>(0, 4));
  for (RepeatedSteps& block : blocks) {
    block.repeats = *rc::gen::inRange<std::uint64_t>(1, 6);
    block.steps.resize(*rc::gen::inRange<std::size_t>(1, 4));
    for (ServiceStep& step : block.steps) {
      step = {*rc::gen::element(1.0, 2.0, 5.0), *rc::gen::element(0.0, 1.0, 1.5)};
    }
  }
  blocks.push_back({{ServiceStep{}}});
  return blocks;
}

LoadHistory with_cycles_kept(const std::vector<RepeatedSteps>& blocks) {
  std::vector<ServiceStep> steps;
  std::vector<ServiceCycle> cycles;
  for (const RepeatedSteps& block : blocks) {
    if (block.repeats > 1) {
      cycles.push_back({steps.size(), block.steps.size(), block.repeats});
    }
    steps.insert(steps.end(), block.steps.begin(), block.steps.end());
  }
  return {steps, cycles};
}

using Spells = std::vector<std::pair<double, double>>; ///< Duration and factor.

Spells walked(const LoadHistory& history, double time) {
  Spells spells;
  history.walk(time, [&](const LoadHistory::Passage& passage) {
    for (std::uint64_t repeat = 0; repeat < passage.repeats; ++repeat) {
      for (const ServiceStep& step : passage.steps) {
        spells.emplace_back(step.duration, step.factor);
      }
    }
  });
  return spells;
}

/// The rule of `longest_repetition`, with nothing skipped.
Repetition by_trying_all(const std::vector<int>& items) {
  Repetition best{0, 1, 1};
  for (std::size_t end = 1; end <= items.size(); ++end) {
    for (std::size_t period = end / 3; period > 0; --period) {
      const auto stretch = std::span(items).first(end);
      if (std::ranges::equal(stretch.subspan(period), stretch.first(end - period))) {
        best = {0, end, period};
      }
    }
  }
  return best;
}

} // namespace

RC_GTEST_PROP(LoadHistory, AWalkPassesEveryStepUpToItsTime, ()) {
  const std::vector<RepeatedSteps> blocks = any_blocks();
  const double time = *rc::gen::inRange(0, 160) / 2.0;
  Scenario written_out;
  set_service(blocks, written_out);
  Spells expected;
  double left = time;
  for (const ServiceStep& step : written_out.service) {
    expected.emplace_back(std::min(left, step.duration), step.factor);
    left -= step.duration;
    if (left <= 0) {
      break;
    }
  }
  RC_ASSERT(written_out.cycles.empty());
  RC_ASSERT(walked(LoadHistory(written_out), time) == expected);
  RC_ASSERT(walked(with_cycles_kept(blocks), time) == expected);
}

TEST(LoadHistory, WalksABillionRepeatsInAFewPassages) {
  Scenario scenario;
  const std::vector<RepeatedSteps> blocks{
      {{{10, 2, true}}}, {{{1, 1}, {3, 0.5}}, 1000000000}, {{{infinity, 0}}}};
  set_service(blocks, scenario);
  const LoadHistory history(scenario);
  EXPECT_EQ(history.starts(), (std::vector<double>{0, 10, 11, 4e9 + 10}));
  EXPECT_EQ(history.proof_tests().at(0).end, 10);
  EXPECT_EQ(history.lowest_factor(), 0.5);
  EXPECT_EQ(history.untested().highest_factor(), 1);
  std::vector<std::uint64_t> repeats;
  history.walk(10 + 4e8 + 2, [&](const auto& passage) { repeats.push_back(passage.repeats); });
  EXPECT_EQ(repeats, (std::vector<std::uint64_t>{1, 100000000, 1, 1}));
}

RC_GTEST_PROP(LoadHistory, FindsTheLongestRepetitionByItsShortestPeriod, ()) {
  const auto pattern = *rc::gen::resize(
      6, rc::gen::nonEmpty(rc::gen::container<std::vector<int>>(rc::gen::element(0, 1))));
  std::vector<int> items(*rc::gen::inRange<std::size_t>(1, 40));
  for (std::size_t index = 0; index < items.size(); ++index) {
    items[index] = pattern[index % pattern.size()];
  }
  items[*rc::gen::inRange<std::size_t>(0, items.size())] = *rc::gen::element(0, 1);
  const Repetition found =
      longest_repetition(std::span<const int>(items), 0, {3, items.size()}, std::equal_to());
  RC_ASSERT(found.end == by_trying_all(items).end);
  RC_ASSERT(found.period == by_trying_all(items).period);
}

TEST(LoadHistory, AProofTestEndsWithAStep) {
  const LoadHistory history({{0.1, 1}, {0.2, 1}, {1, 2}, {1, 1}, {infinity, 1}}, {{2, 2, 9}});
  EXPECT_EQ(history.step_ending_at(0.3), 1);
  for (const double time : {0.0, 0.25, 1.3, 100.0, infinity}) {
    EXPECT_THAT([&] { return history.step_ending_at(time); }, refuses("none ends at this time"));
  }
}

TEST(LoadedCrack, AGrainFeelsItsLeastKTimesScaleAndFactor) {
  const Crack crack{"", "", Curve{{0, 1, 2, 3}, {4, 1, 3, -5}}, 0, 3, 2};
  const LoadedCrack loaded(crack, 10);
  EXPECT_EQ(loaded.at(2), 60);
  EXPECT_EQ(loaded.in_grain(0.5, 1.5), 20);
  EXPECT_EQ(loaded.in_grain(2, 3), 0);
  EXPECT_EQ(LoadHistory({{1, 1}, {infinity, 10}}, {}).grain_k(crack, cut_grains(crack, 1), 1, 1),
            20);
}

} // namespace fissura

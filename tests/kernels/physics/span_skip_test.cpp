#include <cmath>
#include <random>

#include <gtest/gtest.h>

#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/model/ramp_growth.hpp"
#include "fissura/physics/walk.hpp"
#include "support.hpp"

namespace fissura {
namespace {

constexpr double stated_error = 1e-3;

struct RecordShape {
  std::size_t rows = 1000;
  std::uint64_t repeats = 1;
  bool ramps = false;
};

/// A daily swing with noise, spikes, pauses and uneven rows, after a short proof test.
Scenario with_record(Scenario scenario, const RecordShape& shape) {
  std::mt19937_64 random(3);
  std::uniform_real_distribution<double> share;
  scenario.service = {{.duration = 0.01, .factor = 0.9, .proof = true}};
  for (std::size_t row = 0; row < shape.rows; ++row) {
    const double swing = 0.08 * std::sin(static_cast<double>(row) / 4) + 0.03 * share(random);
    const double factor = row % 97 == 5 ? 0 : 0.95 + swing + (row % 211 == 7 ? 0.1 : 0);
    scenario.service.push_back(
        {.duration = 1 + 60 * share(random), .factor = factor, .pace = row % 50 < 9 ? 3.0 : 1.0});
    if (shape.ramps && row > 0) {
      scenario.service[row].ramp_to = factor;
    }
  }
  scenario.service.push_back({.factor = 0.9});
  if (shape.repeats > 1) {
    scenario.cycles = {{1, shape.rows, shape.repeats}};
  }
  return scenario;
}

std::vector<Growth> growth_laws() {
  return {{GrowthLaw::evans_wiederhorn, 2.1e-5, 7.2, 0.57},
          {GrowthLaw::evans_wiederhorn, 2.1e-7, 2, 0.57},
          {GrowthLaw::evans_wiederhorn, 2.1e-8, 1, 0.57},
          {GrowthLaw::evans_wiederhorn, 2.1e-5, 30, 0.57},
          {GrowthLaw::evans_wiederhorn, 2.1e-6, 4, 0.57},
          {GrowthLaw::power, 1e-3, 25, 0},
          {GrowthLaw::power, 1e-3, 25, 0.45},
          {GrowthLaw::table, 1, 1, 0.4, {0.4, 0.55, 0.8, 1}, {1e-12, 1e-9, 2e-6, 1e-1}},
          {GrowthLaw::table, 1, 1, 0.5, {0.4, 0.6, 0.7, 0.8, 1}, {1e-19, 1e-10, 2e-8, 2e-8, 1e-2}}};
}

/// Metres in the kernels' steps from `first`, row by row in double precision.
double distance_by_rows(const Scenario& scenario, const RampGrowth& law, std::size_t first,
                        std::size_t rows, double unit_ratio) {
  double distance = 0;
  for (const ServiceStep& step : std::span(scenario.service).subspan(first, rows)) {
    const double from = unit_ratio * static_cast<float>(step.factor);
    const double duration = step.duration * step.pace;
    distance += step.ramp_to
                    ? law.distance(from, unit_ratio * static_cast<float>(*step.ramp_to), duration)
                    : duration / law.growth().crossing_time(1, from, 1);
  }
  return distance;
}

struct SpanErrors {
  double worst = 0; ///< Relative, beyond 1e-5 of a grain.
  double known = 0; ///< The share of the tries, of those that cross under a grain, with an answer.
};

/// Tries random spans on random grains, as the kernels do. The history must have no cycle.
SpanErrors errors_of_spans(const Scenario& scenario) {
  const Plan plan(scenario, Sampler::grain);
  const CrackTables& tables = plan.cracks()[0];
  const RampGrowth law(scenario.material.growth);
  std::mt19937_64 random(4);
  std::uniform_real_distribution<double> share;
  SpanErrors errors;
  double tries = 0;
  for (std::int32_t step = 0; step + 1 < tables.steps.size; ++step) {
    for (std::int32_t span = span_from(tables, step); span != no_span;
         span = tables.spans[span].first_part) {
      const SpanFields<std::int32_t> fields(load_eight(tables.spans.items, span));
      for (int round = 0; round < std::min(fields.rows, 64) && fields.highest_factor > 0; ++round) {
        // At the threshold's own float the kernels arrest a crack, though it may be above the
        // double.
        const double lowest = std::max<double>(std::nextafter(tables.threshold_ratio, 1.0F), 0.3);
        const auto k = static_cast<float>(lowest + (1 - lowest) * std::pow(share(random), 2));
        const double found = share_in_span(tables, fields, k, 1.0F, tables.log_grain_time, true);
        const double expected = distance_by_rows(scenario, law, static_cast<std::size_t>(step),
                                                 static_cast<std::size_t>(fields.rows),
                                                 k / double{fields.highest_factor}) /
                                scenario.material.grain_size;
        if (expected < 1 && found < 1.5) {
          errors.worst = std::max(errors.worst, (std::abs(found - expected) - 1e-5) / expected);
          errors.known += 1;
        }
        tries += expected < 1 ? 1 : 0;
      }
    }
  }
  errors.known /= tries;
  return errors;
}

std::vector<Sample> ends_of(const CrackTables& tables) {
  std::vector<Sample> ends(1500);
  draw_samples(tables, 5, 0, ends, 1);
  return ends;
}

std::vector<Sample> ends_row_by_row(Scenario scenario, double speed_factor) {
  Growth& growth = scenario.material.growth;
  growth.velocity *= growth.is_tabulated() ? 1 : speed_factor;
  for (double& speed : growth.speeds) {
    speed *= speed_factor;
  }
  const Plan plan(scenario, Sampler::grain);
  CrackTables tables = plan.cracks()[0];
  tables.spans = {};
  return ends_of(tables);
}

/// Among the same grains, a faster tip is never behind. So if speeds are within a thousandth, each
/// end lies between those of tips that are that much slower and faster. This counts the others.
int ends_out_of_bounds(const Scenario& scenario, const CrackTables& tables) {
  const auto is_behind = [](const Sample& one, const Sample& other) {
    constexpr float rounding = 1 + 1e-6F;
    return one.tip < other.tip || (one.tip == other.tip && one.time > other.time * rounding);
  };
  const std::vector<Sample> ends = ends_of(tables);
  const std::vector<Sample> slower = ends_row_by_row(scenario, 1 - stated_error);
  const std::vector<Sample> faster = ends_row_by_row(scenario, 1 + stated_error);
  int count = 0;
  for (std::size_t index = 0; index < ends.size(); ++index) {
    count += is_behind(ends[index], slower[index]) || is_behind(faster[index], ends[index]) ? 1 : 0;
  }
  return count;
}

} // namespace

TEST(Spans, GiveTheDistanceOfTheirRowsToAThousandth) {
  for (const Growth& growth : growth_laws()) {
    for (const bool ramps : {false, true}) {
      Scenario scenario = with_record(example_scenario("indentation"), {3000, 1, ramps});
      scenario.material.growth = growth;
      const SpanErrors errors = errors_of_spans(scenario);
      SCOPED_TRACE(testing::Message() << name_of(growth.law) << growth.exponent << " " << ramps);
      EXPECT_LT(errors.worst, stated_error);
      EXPECT_GT(errors.known, 0.98);
    }
  }
}

TEST(Spans, EndEveryRealisationAsRowByRowDoesWithinTheirError) {
  const Scenario regular = example_scenario("indentation");
  Scenario poisson = regular;
  poisson.material.grain_lengths = GrainLengths::poisson;
  Scenario residual = regular;
  residual.cracks[0].loads = {{"residual", "", Curve{{0, 1e-3}, {0.3e6, -0.2e6}}}};
  for (const Scenario& part : {regular, poisson, residual}) {
    for (const RecordShape& shape : {RecordShape{}, {333, 700}, {333, 700, true}}) {
      for (const Growth& growth : growth_laws()) {
        Scenario scenario = with_record(part, shape);
        scenario.material.growth = growth;
        const Plan plan(scenario, Sampler::grain);
        ASSERT_GT(plan.cracks()[0].spans.size, 0);
        EXPECT_EQ(ends_out_of_bounds(scenario, plan.cracks()[0]), 0)
            << name_of(growth.law) << growth.exponent << " " << shape.repeats << shape.ramps;
      }
    }
  }
}

TEST(Spans, APlantedErrorOfOnePercentIsSeen) {
  const Scenario scenario = with_record(example_scenario("indentation"), {333, 700});
  const Plan plan(scenario, Sampler::grain);
  CrackTables planted = plan.cracks()[0];
  std::vector<QuantileSegment> cubics(planted.span_distances.items,
                                      planted.span_distances.items + planted.span_distances.size);
  for (QuantileSegment& cubic : cubics) {
    cubic.c0 += std::log2(1.01F);
  }
  planted.span_distances.items = cubics.data();
  EXPECT_GT(ends_out_of_bounds(scenario, planted), 30);
}

TEST(Spans, TakeMemoryInProportionToTheRows) {
  for (const Growth& growth : growth_laws()) {
    const auto bytes_a_row = [&](std::size_t rows) {
      Scenario scenario = with_record(example_scenario("indentation"), {rows});
      scenario.material.growth = growth;
      const Plan plan(scenario, Sampler::grain);
      const CrackTables& tables = plan.cracks()[0];
      return (tables.spans.size * sizeof(SpanRecord) +
              tables.span_distances.size * sizeof(QuantileSegment)) /
             rows;
    };
    EXPECT_LT(bytes_a_row(32000), bytes_a_row(2000) * 5 / 4) << name_of(growth.law);
  }
}

TEST(Spans, AreLeftOutOfHistoriesThatAreShortOrRepeat) {
  for (const char* name : {"joint", "storage", "daily", "seasons"}) {
    EXPECT_EQ(Plan(example_scenario(name), Sampler::grain).cracks()[0].spans.size, 0) << name;
  }
}

TEST(Spans, EveryStepOfARecordLeapsOverSlowGrains) {
  Scenario residual = example_scenario("joint");
  residual.cracks[0].loads = {{"residual", "", Curve{{0, 1}, {0.1e6, 0.1e6}}}};
  for (const Scenario& part : {example_scenario("joint"), residual}) {
    const Plan plan(with_record(part, {}), Sampler::leap);
    const CrackTables& tables = plan.cracks()[0];
    for (std::int32_t step = 0; step < tables.steps.size; ++step) {
      const LeapLoadFields<std::int32_t> load(load_four(tables.leap_loads.items, step));
      const LeapBlock& block = tables.leap_blocks[leap_row(tables, 10.0F, 0, load) + 10];
      EXPECT_TRUE(block.ratio > 1 || tables.steps[step].factor == 0) << step;
    }
  }
}

} // namespace fissura

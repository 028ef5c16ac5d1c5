// A scenario that is filled in by hand gives the right answer, or an InputError.

#include "fissura/base/format.hpp"
#include "fissura/fissura.hpp"
#include "fissura/model/scenario_json.hpp"
#include "fissura/model/weight_function.hpp"
#include "refusals.hpp"
#include "support.hpp"

namespace fissura {
namespace {

Scenario with_a_history() {
  Scenario scenario = flat_scenario(1.6, 6);
  scenario.service = {{1, 1.1, true}, {10, 1}, {10, 0.5}, {infinity, 1}};
  scenario.cycles = {{1, 2, 3}};
  scenario.times = {0, 30, infinity};
  scenario.realisations = 100;
  return scenario;
}

std::vector<Mistake<Scenario>> mistakes_in_a_problem() {
  const auto toughness = [](const Toughness& law) {
    return [law](Scenario& one) { one.material.toughness = law; };
  };
  const auto speeds = [](const std::vector<double>& ratios, const std::vector<double>& values) {
    return
        [=](Scenario& one) { one.material.growth = {GrowthLaw::table, 1, 1, 0.5, ratios, values}; };
  };
  const auto path = [](const KPath& own) {
    return [own](Scenario& one) { one.cracks[0].path = own; };
  };
  return {
      {"grain_size is 0", [](auto& one) { one.material.grain_size = 0; }},
      {"grain_size is nan", [](auto& one) { one.material.grain_size = NAN; }},
      {"limit of 1e7", [](auto& one) { one.cracks[0].end = 1000; }},
      {"no known kind", [](auto& one) { one.material.grain_lengths = GrainLengths{7}; }},
      {"correlation_length", [](auto& one) { one.material.correlation_length = -1e-6; }},
      {"1e6 grain sizes", [](auto& one) { one.material.correlation_length = 4; }},
      {"radians", [](auto& one) { one.material.max_deflection = 45; }},
      {"toughness.alpha", toughness(BetaToughness{})},
      {"not above min", toughness(UniformToughness{3e6, 1e6})},
      {"toughness.modulus", toughness(WeibullToughness{-1, 1e6, 0})},
      {"toughness.sigma", toughness(LognormalToughness{1e6, 0})},
      {"toughness.deviation", toughness(NormalToughness{1e6, -1})},
      {"toughness.value", toughness(ConstantToughness{0})},
      {"is empty", toughness(SampledToughness{})},
      {"values[1] is 1000000, after 2000000", toughness(SampledToughness{{2e6, 1e6}})},
      {"from 0 to 1", toughness(TabulatedToughness{{1e6, 2e6}, {0, 100}})},
      {"one for each value", toughness(TabulatedToughness{{1e6, 2e6}, {0}})},
      {"growth.velocity", [](auto& one) { one.material.growth.velocity = 0; }},
      {"growth.exponent", [](auto& one) { one.material.growth.exponent = -7; }},
      {"threshold_ratio is 57", [](auto& one) { one.material.growth.threshold_ratio = 57; }},
      {"growth.ratios needs", speeds({}, {})},
      {"growth.speeds[0] is 0", speeds({0.5, 1}, {0, 1})},
      {"growth.speeds[1]", speeds({0.5, 1}, {2, 1})},
      {"must span", speeds({0.5, 0.9}, {1, 2})},
      {"no cracks", [](auto& one) { one.cracks.clear(); }},
      {"end is not past start", [](auto& one) { one.cracks[0].end = 0; }},
      {"scale is -1", [](auto& one) { one.cracks[0].scale = -1; }},
      {"initiation_probability", [](auto& one) { one.cracks[0].initiation_probability = 50; }},
      {"path.x is empty", path(Curve{})},
      {"path.x[1]", path(Curve{{1, 0}, {1e6, 2e6}})},
      {"path.y has", path(Curve{{0, 1}, {1e6}})},
      {"path.y[0] is nan", path(Curve{{0}, {NAN}})},
      {"path.load", path(Indentation{-1, 0.07})},
      {"service is empty", [](auto& one) { one.service.clear(); }},
      {"lasts for ever", [](auto& one) { one.service.back().duration = 5; }},
      {"lasts for ever", [](auto& one) { one.service.back().proof = true; }},
      {"service[1].duration is inf", [](auto& one) { one.service[1].duration = infinity; }},
      {"service[0].duration is -1", [](auto& one) { one.service[0].duration = -1; }},
      {"takes no time",
       [](auto& one) {
         one.service[1] = one.service[2] = {0, 1};
       }},
      {"would end with the step before",
       [](auto& one) {
         one.service[1] = {0, 1, true};
       }},
      {"wholly before", path(Curve{{0.1, 0.3}, {2e6, 1e6}})},
      {"service[2].factor", [](auto& one) { one.service[2].factor = NAN; }},
      {"service[2].pace", [](auto& one) { one.service[2].pace = 0; }},
      {"cycles[0].repeats", [](auto& one) { one.cycles[0].repeats = 0; }},
      {"before the last", [](auto& one) { one.cycles[0].size = 3; }},
      {"before the last", [](auto& one) { one.cycles[0].size = SIZE_MAX; }},
      {"holds a proof test", [](auto& one) { one.cycles[0].first = 0; }},
      {"cycles[1] starts",
       [](auto& one) {
         one.cycles.push_back({2, 1, 2});
       }},
  };
}

} // namespace

TEST(Checks, EveryEntryPointRefusesAWrongProblem) {
  const std::vector<std::function<void(const Scenario&)>> entry_points{
      check_scenario,
      [](const Scenario& one) { run(one, Sampler::leap, {"cpu"}); },
      [](const Scenario& one) { return Plan(one, Sampler::grain); },
      [](const Scenario& one) { RunRecord::begin(one, Sampler::grain); },
      [](const Scenario& one) { solve(one); },
      [](const Scenario& one) { present(one); },
      [](const Scenario& one) { exact_life(one, 0.9); },
      [](const Scenario& one) { failure_probability(one); },
      [](const Scenario& one) { failure_probability(one, FailureMethod::bound); },
      [](const Scenario& one) { rare_failures(one); }};
  for (std::size_t index = 0; index < entry_points.size(); ++index) {
    SCOPED_TRACE(index);
    expect_refusals(with_a_history(), entry_points[index], mistakes_in_a_problem());
  }
}

TEST(Checks, TimesAreSolvedInAnyOrderAndSampledOnlyInTheirOwn) {
  Scenario scenario = flat_scenario(1.6, 20);
  scenario.realisations = 100;
  scenario.times = {0, 3600, 3.15e7, infinity};
  const std::vector<Estimate> usual = failure_probability(scenario).part;
  for (const std::vector<double>& times :
       std::vector<std::vector<double>>{{3600, 3.15e7}, {3.15e7}, {0, 3.15e7, 3600, infinity}}) {
    scenario.times = times;
    const std::vector<Estimate> found = failure_probability(scenario).part;
    for (std::size_t index = 0; index < times.size(); ++index) {
      if (times[index] == 3600 || times[index] == 3.15e7) {
        EXPECT_EQ(found[index].value, usual[times[index] == 3600 ? 1 : 2].value);
      }
    }
    EXPECT_THAT([&] { run(scenario); }, refuses("times"));
    EXPECT_THAT([&] { failure_probability(scenario, FailureMethod::sample); }, refuses("times"));
  }
  scenario.times = {3.15e7, 3600};
  EXPECT_THAT(as_text(solution_report(solve(scenario)).document),
              testing::HasSubstr(in_words(usual[2], Quantity::probability) + " by " +
                                 format_time(3.15e7) + ".\n"));
  expect_refusals<Scenario>(scenario, [](const Scenario& one) { solve(one); },
                            {{"times is empty", [](auto& one) { one.times.clear(); }},
                             {"times[0] is -1", [](auto& one) { one.times[0] = -1; }},
                             {"times[1] is nan", [](auto& one) { one.times[1] = NAN; }}});
}

TEST(Checks, ConditionedCountsAreNeverTakenForProbabilities) {
  Scenario scenario = with_a_history();
  NamedRun ordinary{"ordinary", run(scenario)};
  scenario.given_crossable_by = infinity;
  scenario.seed = 2;
  const RunRecord record = run(scenario);
  EXPECT_EQ(scenario_from_json(scenario_to_json(scenario)).given_crossable_by, infinity);
  EXPECT_THAT([&] { summarise(record); }, refuses("rare_failures"));
  EXPECT_THAT([&] { failure_curve(record); }, refuses("rare_failures"));
  EXPECT_THAT([&] { validate(record); }, refuses("rare_failures"));
  EXPECT_THAT([&] { solve(scenario); }, refuses("rare_failures"));
  EXPECT_THAT([&] { merge_into(ordinary, {"conditioned", record}); }, refuses("not that of"));

  const auto forgets_the_condition = [](Scenario given) {
    given.given_crossable_by.reset();
    return run(given);
  };
  EXPECT_THAT([&] { rare_failures(with_a_history(), forgets_the_condition); },
              refuses("the scenario that it was given"));
  scenario.material.grain_lengths = GrainLengths::poisson;
  EXPECT_THAT([&] { run(scenario); }, refuses("grains of one length"));
}

TEST(Checks, ARecordMustMatchItsScenario) {
  const std::vector<Mistake<RunRecord>> changes{
      {"begin a new run",
       [](auto& one) {
         one.scenario.times = {0, infinity};
       }},
      {"begin a new run", [](auto& one) { one.scenario.cracks[0].end *= 2; }},
      {"tally.cracks", [](auto& one) { one.tally.cracks.clear(); }}};
  const RunRecord record = run(with_a_history());
  expect_refusals(
      record, [](const RunRecord& one) { summarise(one); }, changes);
  expect_refusals(
      record, [](const RunRecord& one) { validate(one); }, changes);
  expect_refusals(
      record, [](RunRecord one) { continue_run(one, *make_local_crew(opener_for({}))); }, changes);

  RunRecord doubled = record;
  doubled.tally.realisations *= 2;
  EXPECT_THAT([&] { summarise(doubled); }, refuses("do not add up"));
  EXPECT_THAT([&] { full_report(record, {}); }, refuses("what validate gave"));
  EXPECT_THAT([&] { crack_charts(record, validate(record), 1); }, refuses("no such crack"));
  EXPECT_THAT(
      [&] {
        failure_probability(flat_scenario(1.6, 6), FailureMethod::sample,
                            [](const Scenario&) { return run(with_a_history()); });
      },
      refuses("other times"));

  const Scenario other = flat_scenario(1.6, 9);
  EXPECT_THAT([&] { summarise(RunRecord::begin(other, Sampler::grain)); }, refuses("no realis"));
  EXPECT_THAT([&] { empty_tally(other).add(record.tally); }, refuses("different scenarios"));
  EXPECT_THAT([&] { validate(record.tally, solve(other), {{}}); }, refuses("other times"));
  EXPECT_THAT([&] { replay(other, Plan(record.scenario, Sampler::grain), 1, 0); },
              refuses("another scenario"));
}

TEST(Checks, ArgumentsAreInRange) {
  Scenario scenario = with_a_history();
  const Solution solution = solve(scenario);
  const CrackSolver solver(scenario, scenario.cracks[0]);
  for (const double risk : {0.0, 1.0, 5.0, -1e-6, std::nan("")}) {
    EXPECT_THAT([&] { summarise(solution, risk); }, refuses("risk is"));
    EXPECT_THAT([&] { summarise(run(scenario), risk); }, refuses("risk is"));
    EXPECT_THAT([&] { exact_life(scenario, risk); }, refuses("risk is"));
  }
  EXPECT_THAT([&] { solve(scenario, -1); }, refuses("time_factor"));
  EXPECT_THAT([&] { return solver.exact(-1); }, refuses("the time is -1"));
  EXPECT_THAT([&] { exact_life_limits(scenario, 0.1, 0.5); }, refuses("none ends at this time"));
  EXPECT_THAT([&] { assembly_probability(scenario, {}); }, refuses("one for each crack"));
  EXPECT_THAT([&] { binomial_interval(1, 10, 95); }, refuses("confidence is 95"));
  EXPECT_THAT([&] { time_quantile({1, 2}, 0.5); }, refuses("time_limits"));
  EXPECT_THAT([&] { band_test({}); }, refuses("no counts"));
  const Curve uniform{{0}, {1e6}};
  EXPECT_THAT([&] { k_from_stress({CrackShape::edge, 1}, uniform, 0.9); }, refuses("longest"));
  EXPECT_THAT([&] { tabulate_k({}, uniform, 1e-3, 2e-3, 0); }, refuses("finest"));
  scenario.realisations = 0;
  EXPECT_THAT([&] { run(scenario); }, refuses("realisations"));
}

TEST(Checks, StudiesRefuseWhatTheyCannotVary) {
  const Settings plate = example_settings("uncertain-plate");
  EXPECT_THAT([&] { run_sweep(plate, {{"crack.scale"}}, SweepMethod::automatic, {}); },
              refuses("no values"));
  UncertaintyCase doubt = read_uncertainty_case(plate);
  doubt.inputs.resize(1);
  doubt.samples = 32;
  expect_refusals<UncertaintyCase>(
      doubt, [](const UncertaintyCase& one) { propagate_uncertainty(one); },
      {{"risk is 0", [](auto& one) { one.risk = 0; }},
       {"time is -1", [](auto& one) { one.time = -1; }},
       {"size of inputs", [](auto& one) { one.inputs.clear(); }},
       {"drawn twice", [](auto& one) { one.inputs.push_back(one.inputs[0]); }},
       {"its draw", [](auto& one) { one.inputs[0].draw = nullptr; }},
       {"inputs[0].units", [](auto& one) { one.inputs[0].units.clear(); }},
       {"a draw",
        [](auto& one) { one.inputs[0].draw = [](double) { return std::vector<double>(); }; }}});
}

/// No file can ask for these, but the checks let them through.
TEST(Checks, WhatOnlyACallerCanGiveIsSampledAndSolvedAlike) {
  Scenario no_threshold = flat_scenario(1.2, 8);
  no_threshold.material.growth.threshold_ratio = 0;
  Scenario from_the_centre = example_scenario("indentation");
  from_the_centre.cracks[0].start = 0;
  Scenario paced = flat_scenario(1.6, 8);
  paced.service[0].pace = 1000;
  Scenario once = with_a_history();
  once.cycles[0].repeats = 1;
  Scenario many = flat_scenario(1.6, 2);
  many.cracks.resize(1100, many.cracks[0]);
  many.times = {0, infinity};
  Scenario brief = with_a_history();
  brief.service[0].duration = brief.service[2].duration = 0;
  brief.times = {0, 0, 30, 30, infinity};
  Scenario jumping = flat_scenario(1.6, 8);
  jumping.cracks[0].path = Curve{{0, 8e-6, 8e-6, 16e-6}, {2e6, 1.2e6, 2e6, 1.6e6}};
  jumping.material.toughness = TabulatedToughness{{1e6, 2e6, 3e6}, {0, 0.7, 0.7 + 0.2 + 0.1}};
  EXPECT_EQ(cut_grains(jumping.cracks[0], 2e-6).k.at(3), 1.2e6);
  for (Scenario scenario : {no_threshold, from_the_centre, paced, once, many, brief, jumping}) {
    scenario.realisations = 20000;
    EXPECT_TRUE(validate(run(scenario)).passed);
  }
}

TEST(Checks, ASolverFollowsAChangeOfLoad) {
  Scenario scenario = flat_scenario(1.6, 6);
  const CrackSolver solver(scenario, scenario.cracks[0]);
  const double before = solver.exact(3600).value.back();
  scenario.service[0].factor = 1.2;
  EXPECT_GT(solver.exact(3600).value.back(), 1.01 * before);
  EXPECT_EQ(solver.exact(3600).value, CrackSolver(scenario, scenario.cracks[0]).exact(3600).value);
}

} // namespace fissura

// A program written against release 0.2.0. It includes every header that this release added, and
// fills its structs by position. Argument: the archive of the looped history.

#include <algorithm>
#include <iostream>

#include <fissura/analysis/estimate.hpp>
#include <fissura/analysis/failure.hpp>
#include <fissura/analysis/rare.hpp>
#include <fissura/analysis/summary.hpp>
#include <fissura/analysis/sweep_result.hpp>
#include <fissura/analysis/uncertainty.hpp>
#include <fissura/base/errors.hpp>
#include <fissura/base/format.hpp>
#include <fissura/base/matrix.hpp>
#include <fissura/base/parallel.hpp>
#include <fissura/base/quadrature.hpp>
#include <fissura/base/random_stream.hpp>
#include <fissura/base/roots.hpp>
#include <fissura/base/statistics.hpp>
#include <fissura/base/stopwatch.hpp>
#include <fissura/base/version.hpp>
#include <fissura/base/whole_file.hpp>
#include <fissura/field/crack_line.hpp>
#include <fissura/fissura.hpp>
#include <fissura/fit/growth_fit.hpp>
#include <fissura/fit/pooled_fit.hpp>
#include <fissura/input/table_account.hpp>
#include <fissura/model/scenario_json.hpp>
#include <fissura/physics/leap.hpp>
#include <fissura/physics/leap_service_walker.hpp>
#include <fissura/physics/leap_walker.hpp>
#include <fissura/physics/record_fields.hpp>
#include <fissura/physics/service_tip.hpp>
#include <fissura/plan/plan.hpp>
#include <fissura/plan/run_record.hpp>
#include <fissura/plan/tally.hpp>

namespace {

using namespace fissura;

void require(bool holds, const std::string& what) {
  if (!holds) {
    throw std::logic_error(what + " is not as released");
  }
}

bool within(double share, double found, double wanted) {
  return std::abs(found / wanted - 1) <= share;
}

Settings example(const std::string& name) {
  return read_settings(write_example(name, ".", Overwrite::allow).files.front().name);
}

/// The history of the archive: a proof test, and a cycle with a hot step.
Scenario with_history_by_hand(const Scenario& read) {
  const std::vector<ServiceStep> steps{
      {1, 1.1, true, 1}, {600, 1.05, false, read.service[1].pace}, {300, 0.7}, {infinity, 1}};
  return {"", read.material,    read.cracks, steps, {0, 1, 3600, infinity}, 20000,
          7,  {{1, 2, 100000}}, std::nullopt};
}

void follow_a_history(const std::string& archive) {
  const RunRecord old = read_run(archive);
  const Scenario scenario = with_history_by_hand(old.scenario);
  require(!first_difference(scenario, old.scenario), "the scenario");
  require(scenario.step_starts() == std::vector<double>{0, 1, 601, 90000001}, "step_starts");
  require(scenario.cycle_of(0) == nullptr && scenario.period(*scenario.cycle_of(2)) == 900,
          "cycle");
  const ServiceMoment moment = service_moment(scenario, 3600);
  require(moment.step == 2 && moment.repeat == 3 && moment.elapsed == 299, "service_moment");

  RunRecord record = RunRecord::begin(scenario, Sampler::grain);
  RunOutput output("again.h5", Overwrite::allow);
  output.complete(record, *make_local_crew(opener_for({"cpu"})), {});
  require(read_run("again.h5").tally == old.tally, "the tally");
  const Segment& segment = segment_of(record, 5);
  const auto cracks = replay(scenario, Plan(scenario, segment.sampler), segment.seed, 5);
  require(!present_replay(scenario, segment, 5, cracks).json.text().empty(), "replay");

  const Solution solution = solve(scenario);
  const Summary solved = summarise(solution, 1e-3);
  const Summary leapt = summarise(run(scenario, Sampler::leap));
  require(within(0.05, leapt.proofs[0].lost.value, solved.proofs[0].lost.value), "the loss");
  const Interval life = exact_life_limits(scenario, 1e-3, solved.proofs[0].end);
  require(life_within(life) == solved.proofs[0].survivor_life.value, "the survivors' life");
  const std::vector<CrackSolver> solvers = crack_solvers(scenario);
  require(solvers[0].failure_after(1, 3600, Effort::quick).value > 0 &&
              solvers[0].shortcut(3600) > solvers[0].failure(3600, 0).low,
          "the solver");
  const RareFailures rare = rare_failures(scenario);
  require(within(0.05, rare.assembly[2].value, solved.assembly[2].value), "rare_failures");
  require(!in_words(rare.assembly[2], Quantity::probability).empty(), "in_words");
  require(solution_report_from(present(solution), solution).json.text() ==
              solution_report(solution).json.text(),
          "the page");
}

/// The solver takes times as they come, and needs no names.
void solve_at_any_times(const std::string& archive) {
  const Scenario read = read_run(archive).scenario;
  Scenario scenario{"", read.material, read.cracks};
  scenario.cracks[0].name = scenario.cracks[1].name = "";
  scenario.times = {0, 1, 3600, infinity};
  const FailureProbability usual = failure_probability(scenario);
  require(run(scenario).is_finished(), "a run of cracks with no names");
  scenario.times = {3600, 1};
  const FailureProbability found = failure_probability(scenario, FailureMethod::exact);
  require(found.part[0].value == usual.part[2].value && found.part[1].value == usual.part[1].value,
          "failure_probability");
}

void study() {
  const Settings plate = example("uncertain-plate");
  const SweepResult swept =
      run_sweep(plate, {sweep_axis("crack.scale", {"1", "1.1"})}, SweepMethod::automatic, {}, 1e-3);
  require(swept.summaries.size() == 2 && !as_csv(swept).empty(), "the sweep");
  UncertaintyCase doubt = read_uncertainty_case(plate);
  doubt.inputs.resize(1);
  doubt.samples = 32;
  require(propagate_uncertainty(doubt).lives.size() == uncertainty_levels.size(), "uncertainty");
}

void fit() {
  FatigueCase speeds{FatigueTest::speed, {}, {}, 2e6, {}, {}, GrowthLaw::power, 200, 1};
  for (const double ratio : {0.5, 0.6, 0.7, 0.8}) {
    speeds.points.push_back({ratio * 2e6, 1e-3 * std::pow(ratio, 20), false});
  }
  require(within(1e-9, fit_growth(speeds).best.exponent, 20), "the exponent");
  require(!draws_csv(fit_growth(read_fatigue_case(example("stress-rate")))).empty(), "the draws");
  require(fit_pooled(read_pooled_case(example("three-sizes"))).series.size() == 3, "fit_pooled");
}

/// A column of cubes of 1 mm, under a stress that falls along it.
Field column_field() {
  const auto read = [](const FieldSink& sink) {
    sink.begin(Numbering::elements);
    for (std::uint64_t cube = 0; cube < 8; ++cube) {
      FieldPoint point{0, cube, 0, 1e-9};
      point.position = {0, 1e-3 * static_cast<double>(cube), 0};
      point.set_stress({cube == 0 ? 100e6 : 1e6, 0, 0, 0, 0, 0});
      sink.point(point);
    }
    return FieldInfo{"column"};
  };
  return {read, {}, false};
}

void assess_a_part_by_hand() {
  WeakestLinkCase part{{10, 400e6, 1e-9, 0, Criterion::rankine, 0, {{1, 10}}}, column_field()};
  require(within(1e-9, assess(part).risk, std::pow(0.25, 10)), "the risk");

  // With N = 12, a flaw needs S^10 = σ^10 (1 + σ² t / B), and t is the time under load.
  part.law.fatigue = SlowGrowth{12, 1e16};
  Scenario loads;
  loads.service = {{1, 1}, {1, 0}, {infinity, 0}};
  loads.cycles = {{0, 2, 99}};
  loads.times = {0, 1000, infinity};
  part.service = FieldService{loads, {}, true};
  const ServiceRisk service = assess(part).service.value_or(ServiceRisk{});
  require(within(1e-3, service.failure.at(1), 100 * std::pow(0.25, 10)), "the risk in service");

  CrackLineCase line{part, Vector3{0, 0, 0}, Vector3{0, 1, 0}, Vector3{1, 0, 0}, CrackShape::edge};
  line.start = 1e-5;
  require(find_crack_line(line).stresses.front() > 0, "the crack line");
  require(assess(read_weakest_link_case(example("tube-in-service"))).surface.has_value(), "tube");
  require(!assess(read_cleavage_case(example("cleavage"))).steps.empty(), "cleavage");
  require(!assess(read_composite_life_case(example("composite"))).lives.empty(), "composite");
}

} // namespace

int main(int count, char** arguments) {
  require(count == 2, "the number of arguments");
  follow_a_history(arguments[1]);
  solve_at_any_times(arguments[1]);
  study();
  fit();
  assess_a_part_by_hand();
  std::cout << "Works with Fissura " << program_version() << "\n";
}

// A program written against release 0.1.0. It includes every header that the release installs,
// and fills its structs by position. Arguments: walkers.toml, and the archive of its event walker.

#include <iostream>

#include <fissura/archive/archive.hpp>
#include <fissura/composite/composite.hpp>
#include <fissura/field/cleavage.hpp>
#include <fissura/field/equivalent_stress.hpp>
#include <fissura/field/field.hpp>
#include <fissura/field/field_formats.hpp>
#include <fissura/field/weakest_link.hpp>
#include <fissura/fissura.hpp>
#include <fissura/fit/beremin_fit.hpp>
#include <fissura/fit/minimise.hpp>
#include <fissura/fit/toughness_fit.hpp>
#include <fissura/fit/weibull_fit.hpp>
#include <fissura/input/columns.hpp>
#include <fissura/input/line_reader.hpp>
#include <fissura/input/scenario_reader.hpp>
#include <fissura/input/settings.hpp>
#include <fissura/input/table_reader.hpp>
#include <fissura/input/text.hpp>
#include <fissura/input/units.hpp>
#include <fissura/job/examples.hpp>
#include <fissura/job/run_output.hpp>
#include <fissura/job/sweep.hpp>
#include <fissura/model/errors.hpp>
#include <fissura/model/format.hpp>
#include <fissura/model/growth.hpp>
#include <fissura/model/k_path.hpp>
#include <fissura/model/parallel.hpp>
#include <fissura/model/plan.hpp>
#include <fissura/model/quadrature.hpp>
#include <fissura/model/random_stream.hpp>
#include <fissura/model/roots.hpp>
#include <fissura/model/run_record.hpp>
#include <fissura/model/scenario.hpp>
#include <fissura/model/scenario_json.hpp>
#include <fissura/model/solution.hpp>
#include <fissura/model/stopwatch.hpp>
#include <fissura/model/tally.hpp>
#include <fissura/model/toughness.hpp>
#include <fissura/model/version.hpp>
#include <fissura/model/weight_function.hpp>
#include <fissura/model/whole_file.hpp>
#include <fissura/physics/backend.hpp>
#include <fissura/physics/crossing_time.hpp>
#include <fissura/physics/cycle_skip.hpp>
#include <fissura/physics/draws.hpp>
#include <fissura/physics/event_walker.hpp>
#include <fissura/physics/grain_walker.hpp>
#include <fissura/physics/hazard_jump.hpp>
#include <fissura/physics/maths.hpp>
#include <fissura/physics/microstructure.hpp>
#include <fissura/physics/philox.hpp>
#include <fissura/physics/portable.hpp>
#include <fissura/physics/quantile.hpp>
#include <fissura/physics/scalar_lanes.hpp>
#include <fissura/physics/service_walker.hpp>
#include <fissura/physics/steady_tip.hpp>
#include <fissura/physics/tables.hpp>
#include <fissura/physics/tally_rules.hpp>
#include <fissura/physics/walk.hpp>
#include <fissura/report/chart.hpp>
#include <fissura/report/companion_reports.hpp>
#include <fissura/report/crack_reports.hpp>
#include <fissura/report/document.hpp>
#include <fissura/report/json.hpp>
#include <fissura/report/summary.hpp>
#include <fissura/run/batches.hpp>
#include <fissura/run/crew.hpp>
#include <fissura/run/devices.hpp>
#include <fissura/run/replay.hpp>
#include <fissura/run/runner.hpp>
#include <fissura/run/selftest.hpp>
#include <fissura/validation/solver.hpp>
#include <fissura/validation/statistics.hpp>
#include <fissura/validation/validate.hpp>

namespace {

using namespace fissura;

void expect(bool holds, const char* what) {
  if (!holds) {
    throw std::logic_error(what);
  }
}

bool close(double found, double wanted) { return std::abs(found / wanted - 1) < 1e-6; }

Settings example_case(const std::string& name, const std::vector<std::string>& changes = {}) {
  return read_settings(write_example(name, ".", Overwrite::allow).files[0].name, changes);
}

void build_a_scenario_by_hand() {
  const Growth growth{GrowthLaw::power, 1e-5, 10, 0.5, {}, {}};
  const Material material{2e-6, GrainLengths::constant, UniformToughness{1e6, 3e6}, 0, growth};
  const Crack crack{"flat", "", Curve{{0, 1}, {2e6, 2e6}}, 0, 20e-6, 1, 1};
  const Scenario scenario{"", material, {crack}, {{infinity, 1, false}}, {0, 1, infinity}, 1000, 1};
  const Reach reach = CrackSolver(scenario, scenario.cracks[0]).exact(0, Effort::quick);
  expect(close(reach.value.back(), 1.0 / 1024) && reach.method == Method::closed_form, "reach");
  expect(close(exact_life(scenario, 0.5).value_or(0),
               summarise(solve(scenario), 0.5).life.value_or(-1)),
         "life");
  expect(!first_difference(scenario, scenario_from_json(scenario_to_json(scenario))), "JSON");
  expect(k_from_stress({CrackShape::centre, infinity}, {{0}, {1}}, 1) > 1.77, "weight function");

  const Plan plan(scenario, Sampler::event);
  const Four<std::int32_t> record = load_four(plan.cracks()[0].grains.items, 0);
  expect(close(as_real(record.a) * plan.k_unit(), 2e6), "kernel tables");
}

void run_and_report(const std::string& file, const std::string& archive) {
  const Settings settings = read_settings(file);
  const RunRecord record = run(read_scenario(settings), Sampler::event, {"cpu", "auto", 1});
  const RunRecord old = read_run(archive);
  expect(record.tally.cracks[0].tips == old.tally.cracks[0].tips, "counts");
  RunOutput("copy.h5", Overwrite::allow).save(record);
  expect(read_run("copy.h5").tally == record.tally, "archive");

  const Summary summary = summarise(record, usual_risk);
  const Estimate& last = summary.assembly.back();
  expect(last.interval.low < last.value && summary.cracks[0].tips[1].median > 0, "summary");
  expect(failure_curve(record).size() == time_limits().size(), "failure curve");
  expect(time_quantile(record.tally.cracks[0].failure_times(), 0.5).has_value(), "quantile");
  expect(!format_interval(binomial_interval(1, 10)).empty(), "interval");

  const Validation validation = validate(record);
  expect(validation.passed && !verdict(validation).empty(), "validation");
  expect(!as_text(present(record).document).empty() && !present(record, 0.1).json.text().empty(),
         "presentation");
  write_page("report.html", full_report(record, validation));
  const Presentation swept =
      sweep(settings, {parse_sweep_axis("crack.scale=0.9,1")}, SweepMethod::sample,
            [](const Scenario& one) { return run(one); });
  expect(!swept.document.charts().empty(), "sweep");
  expect(replay(record.scenario, Plan(record.scenario, record.sampler), 7, 0).size() == 2,
         "replay");
}

void read_a_table_and_a_field() {
  TableReader table(LineReader::from_bytes("x [mm],K [MPa√m]\n1,2\n", "table"));
  const std::size_t column = find_column(table, k_column(), nullptr).value_or(0);
  expect(table.next_row() &&
             close(column_unit(table, column, k_column(), nullptr, "").to_si(table.number(column)),
                   2e6),
         "table");
  expect(close(parse_quantity("2 um", measures::length), 2e-6), "units");

  const Settings bar = example_case("bend-bar-to-tube");
  double volume = 0;
  const FieldSink sink{[](Numbering /*numbering*/) {},
                       [&](const FieldPoint& point) { volume += point.volume; }, 10};
  read_field(bar, bar.root.section("field"), sink);
  expect(close(weakest_link(bar, ElementDetail::riskiest).volume, volume), "field");
  const FieldPoint point{0, 1, 1, 1e-9, principal_stresses({3, 2, 1, 0, 0, 0}), 0, {0, 0, 0}};
  expect(close(EquivalentStress(Criterion::rankine, 10, 0)(point.principal), 3), "criterion");
}

void use_the_companions() {
  expect(fit_weibull({"", {{3, false}, {4, false}, {5, false}, {7, true}}}, 0.9).failures == 3,
         "Weibull fit");
  const Settings indents = example_case("vickers", {"indentation.bootstrap=0"});
  expect(!material_block(fit_toughness(read_indentation_case(indents))).empty(), "toughness fit");
  const Settings tests = example_case("calibration", {"calibration.subsets=100"});
  expect(fit_beremin(read_calibration_case(tests)).identified, "calibration");
  expect(!cleavage(example_case("cleavage")).steps.empty(), "cleavage");
  expect(!as_csv(composite_life(example_case("composite"))).empty(), "composite life");
  expect(!composite_design(example_case("composite-design")).widths.empty(), "composite design");
}

} // namespace

int main(int count, char** arguments) {
  expect(count == 3, "two arguments");
  build_a_scenario_by_hand();
  run_and_report(arguments[1], arguments[2]);
  read_a_table_and_a_field();
  use_the_companions();
  std::cout << "Works with Fissura " << program_version() << "\n";
}

#include <unistd.h>

#include "fissura/job/run_output.hpp"
#include "fissura/model/scenario_json.hpp"
#include "fissura/solver/solver.hpp"
#include "refusals.hpp"
#include "support.hpp"

namespace fissura {

class Archive : public testing::Test {
protected:
  Archive() {
    std::filesystem::create_directories(folder);
    scenario.realisations = 500;
  }
  ~Archive() override { std::filesystem::remove_all(folder); }

  void save(const RunRecord& record) const { RunOutput(path, Overwrite::allow).save(record); }

  void save(const Solution& solution) const {
    PendingFile file(path);
    write_solution(file, solution);
    file.commit();
  }

  const std::filesystem::path folder = testing::TempDir() + "fissura-" + std::to_string(getpid());
  const std::filesystem::path path = folder / "test.h5";
  Scenario scenario = flat_scenario(1.6, 7);
};

TEST_F(Archive, GivesBackARunWithItsCyclesSamplesAndAwkwardNames) {
  scenario.service = {{1, 1.1, true}, {10, 1, false, 3}, {10, 0.5}, {infinity, 1}};
  scenario.cycles = {{1, 2, 100000}};
  scenario.cracks.resize(4, scenario.cracks[0]);
  scenario.cracks[0].name = "a/b";
  scenario.cracks[1].name = "a%2Fb";
  scenario.cracks[2].name = ".";
  RunRecord record = run(scenario);
  record.keep = 500;
  record.risk = 0.25;
  save(record);

  const RunRecord read = read_run(path);
  EXPECT_TRUE(read.tally == record.tally);
  EXPECT_EQ(scenario_to_json(read.scenario), scenario_to_json(scenario));
  EXPECT_EQ(read.risk, 0.25);
  EXPECT_THAT([&] { read_samples(path, "flat", 1, 500); }, refuses("keeps 500 raw samples"));
  EXPECT_THAT([&] { read_samples(path, "flatt", 0, 1); }, refuses("no crack"));
  EXPECT_EQ(read.segments.at(0).range.count, 500);
  for (std::size_t crack = 0; crack < scenario.cracks.size(); ++crack) {
    const KeptSamples kept = read_samples(path, scenario.cracks[crack].name, 0, 500);
    EXPECT_EQ(std::ranges::count(kept.arrest_length, scenario.cracks[crack].end),
              record.tally.cracks[crack].tips.items.back());
  }
}

TEST_F(Archive, GivesBackASolutionAtAnyTimes) {
  scenario.times = {3600};
  const Solution solution = solve(scenario);
  save(solution);
  const Solution read = std::get<Solution>(read_archive(path));
  EXPECT_EQ(read.scenario.times, scenario.times);
  EXPECT_EQ(read.cracks[0].exact[0].value, solution.cracks[0].exact[0].value);
  EXPECT_EQ(read.cracks[0].exact[0].method, Method::inversion);
  EXPECT_THAT([&] { read_run(path); }, refuses("this is a solution"));
}

TEST_F(Archive, RefusesWhatItCouldNotGiveBackAndKeepsTheOldFile) {
  scenario.cracks.push_back(scenario.cracks[0]);
  scenario.cracks[1].name = "other";
  const RunRecord record = run(scenario);
  expect_refusals<RunRecord>(
      record, [&](const RunRecord& one) { save(one); },
      {{"rare_failures", [](auto& one) { one.scenario.given_crossable_by = 1; }},
       {"a name of its own", [](auto& one) { one.scenario.cracks[1].name = "flat"; }},
       {"a name of its own", [](auto& one) { one.scenario.cracks[1].name = ""; }},
       {"in UTF-8", [](auto& one) { one.scenario.cracks[1].name = "Ri\xdf"; }},
       {"risk is 5", [](auto& one) { one.risk = 5; }},
       {"do not add up", [](auto& one) { one.segments.clear(); }},
       {"do not add up", [](auto& one) { ++one.tally.cracks[0].tips.items[0]; }},
       {"no realisations", [](auto& one) { one = RunRecord::begin(one.scenario, one.sampler); }}});
  EXPECT_TRUE(read_run(path).tally == record.tally);
  expect_refusals<Solution>(solve(scenario), [&](const Solution& one) { save(one); },
                            {{"solve it again", [](auto& one) { one.scenario.times.push_back(5); }},
                             {"solution.cracks", [](auto& one) { one.cracks.pop_back(); }}});
}

TEST_F(Archive, RefusesAConditionedRunBeforeItIsSampled) {
  scenario.given_crossable_by = 3600;
  RunRecord record = RunRecord::begin(scenario, Sampler::grain);
  RunOutput output(path, Overwrite::allow);
  EXPECT_THAT([&] { output.complete(record, *make_local_crew(opener_for({})), {}); },
              refuses("rare_failures"));
  EXPECT_EQ(record.tally.realisations, 0);
  EXPECT_FALSE(std::filesystem::exists(path));
}

TEST_F(Archive, CutShortAnywhereIsRefused) {
  save(run(scenario));
  for (std::uintmax_t size = std::filesystem::file_size(path) - 1; size > 0; size = size * 3 / 4) {
    std::filesystem::resize_file(path, size);
    EXPECT_THAT([&] { read_archive(path); }, refuses("damaged")) << size;
  }
}

} // namespace fissura

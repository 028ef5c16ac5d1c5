#include "fissura/run/selftest.hpp"

#include <array>

#include "fissura/base/progress.hpp"
#include "fissura/base/stopwatch.hpp"
#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/cuda/cuda_backend.hpp"
#include "fissura/plan/swarm/swarm_plan.hpp"
#include "open_run.hpp"

namespace fissura {
namespace {

constexpr std::uint64_t seed = 0x0123456789ABCDEF;

std::vector<std::unique_ptr<Backend>> every_backend(const Plan& plan,
                                                    const std::vector<int>& gpus) {
  std::vector<std::unique_ptr<Backend>> backends;
  for (const CpuKernel& kernel : usable_kernels()) {
    backends.push_back(make_cpu_backend(plan.cracks(), kernel, 1));
  }
  backends.push_back(
      make_cpu_backend(plan.cracks(), choose_kernel("auto"), std::max(2, available_threads())));
  for (const int gpu : gpus) {
    backends.push_back(make_cuda_backend(plan.cracks(), gpu));
  }
  return backends;
}

/// Those that can be opened. Each of the others gets a result that says why not.
std::vector<int> testable_gpus(std::vector<SelftestResult>& results) {
  const GpuSurvey survey = survey_gpus();
  const Plan plan(smallest_scenario(), Sampler::grain);
  std::vector<int> gpus;
  for (int gpu = 0; gpu < std::ssize(survey.names); ++gpu) {
    try {
      make_cuda_backend(plan.cracks(), gpu);
      gpus.push_back(gpu);
    } catch (const DeviceError& error) {
      results.push_back({.test = "all",
                         .device = "cuda:" + std::to_string(gpu) + " " +
                                   survey.names[static_cast<std::size_t>(gpu)],
                         .obstacle = error.what()});
    }
  }
  return gpus;
}

bool are_same(const KeptEnds& one, const KeptEnds& other) {
  const auto fields = [](const KeptEnd& kept) {
    return std::tuple(kept.number, kept.end.tip, kept.end.time);
  };
  return std::ranges::equal(one, other, [&](const auto& own, const auto& others) {
    return std::ranges::equal(own, others, {}, fields, fields);
  });
}

/// A GPU has kernels of their own for campaigns and raw samples. Here they take all the cases at
/// once, each with its own seed, and with the three kinds of keeping in turn.
void test_groups(const std::vector<SelftestCase>& tests, const std::vector<int>& gpus,
                 std::vector<SelftestResult>& results) {
  constexpr Range compared{(std::uint64_t{1} << 32) - 2001, 4003};
  constexpr std::array keepings{Keeping::all, Keeping::failures, Keeping::nothing};
  if (gpus.empty()) {
    return;
  }
  std::vector<Plan> plans;
  std::vector<std::vector<CrackTables>> cracks;
  std::vector<std::uint64_t> seeds;
  std::vector<Batch> batches;
  std::vector<Cells> zeros;
  std::vector<Cells> reference;
  std::vector<KeptEnds> reference_ends;
  for (std::size_t test = 0; test < tests.size(); ++test) {
    cracks.push_back(plans.emplace_back(tests[test].scenario, tests[test].sampler).cracks());
    seeds.push_back(seed + test);
    batches.push_back({compared, keepings[test % keepings.size()]});
    zeros.push_back(zero_cells(cracks.back()));
    const std::unique_ptr<Backend> scalar = make_cpu_backend(cracks.back(), scalar_kernel, 1);
    reference_ends.push_back(scalar->sample_and_keep(seeds.back(), batches.back()));
    scalar->drain(reference.emplace_back(zeros.back()));
  }
  for (const int gpu : gpus) {
    const std::unique_ptr<GroupBackend> group = make_cuda_group(cracks, gpu);
    const Stopwatch watch;
    const std::vector<KeptEnds> ends = group->sample(seeds, batches);
    const double rate = static_cast<double>(compared.count * tests.size()) / watch.seconds();
    std::vector<Cells> cells = zeros;
    group->drain(cells);
    const bool matches = cells == reference && std::ranges::equal(ends, reference_ends, are_same);
    results.push_back({"all at once, with raw samples", group->name(), matches, rate});
  }
}

double measure_rate(Backend& backend) {
  for (std::uint64_t count = 1024;; count *= 4) {
    const Stopwatch watch;
    backend.sample(seed, {0, count});
    if (const double seconds = watch.seconds(); seconds > 0.03) {
      return static_cast<double>(count) / seconds;
    }
  }
}

/// Its realisations are swarms.
void test_swarms(const std::vector<int>& gpus, std::vector<SelftestResult>& results) {
  constexpr Range compared{(std::uint64_t{1} << 32) - 21, 43};
  const Scenario scenario = swarm_selftest_case();
  const swarm::SwarmScenario shared(scenario);
  const swarm::SwarmCrack crack(shared, 0);
  const swarm::SwarmPlan plan(crack, {shared.history().proof_tests()[0].end, 3600}, {20, 48});
  std::vector<std::unique_ptr<Backend>> backends;
  backends.push_back(make_cpu_swarms(plan.tables(), 1));
  backends.push_back(make_cpu_swarms(plan.tables(), std::max(2, available_threads())));
  for (const int gpu : gpus) {
    backends.push_back(make_cuda_swarms(plan.tables(), gpu));
  }
  Cells reference;
  for (const std::unique_ptr<Backend>& backend : backends) {
    Cells cells{std::vector<std::uint64_t>(swarm::WeightCells::count(plan.tables()))};
    const Stopwatch watch;
    backend->sample(seed, compared);
    backend->drain(cells);
    if (reference.empty()) {
      reference = cells;
    }
    results.push_back({"swarms", backend->name(), cells == reference,
                       static_cast<double>(compared.count) / watch.seconds()});
  }
}

} // namespace

std::vector<SelftestResult> selftest() {
  constexpr Range compared{(std::uint64_t{1} << 32) - 20001, 40003};
  std::vector<SelftestResult> results;
  const std::vector<SelftestCase> tests = selftest_cases();
  const std::vector<int> gpus = testable_gpus(results);
  Task task("testing", tests.size());
  for (const SelftestCase& test : tests) {
    const Plan plan(test.scenario, test.sampler);
    Cells reference;
    for (const std::unique_ptr<Backend>& backend : every_backend(plan, gpus)) {
      Cells cells = zero_cells(plan.cracks());
      backend->sample(seed, compared);
      backend->drain(cells);
      if (reference.empty()) {
        reference = cells;
      }
      results.push_back({test.name, backend->name(), cells == reference, measure_rate(*backend)});
      check_in();
    }
    task.advance();
  }
  test_groups(tests, gpus, results);
  test_swarms(gpus, results);
  return results;
}

bool all_match(const std::vector<SelftestResult>& results) {
  return std::ranges::all_of(results, [](const SelftestResult& result) {
    return result.matches || !result.obstacle.empty();
  });
}

bool missed_every_gpu(const std::vector<SelftestResult>& results) {
  const auto is_missed = [](const SelftestResult& result) { return !result.obstacle.empty(); };
  const auto is_tested_gpu = [](const SelftestResult& result) {
    return result.obstacle.empty() && result.device.starts_with("cuda");
  };
  return std::ranges::any_of(results, is_missed) && std::ranges::none_of(results, is_tested_gpu);
}

} // namespace fissura

// Names are SCENARIO/METHOD/DEVICE/THREADS, and items are realisations. `run` turns them into
// ratios.

#include <cmath>
#include <functional>

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "fissura/base/stopwatch.hpp"
#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/cuda/cuda_backend.hpp"
#include "fissura/input/scenario_reader.hpp"
#include "fissura/plan/plan.hpp"
#include "fissura/solver/solver.hpp"
#include "plain_loop.hpp"

namespace fissura {
namespace {

using Work = std::function<void(std::uint64_t count)>;

Scenario load(const std::string& name, const std::vector<std::string>& changes = {}) {
  return read_scenario(read_settings(FISSURA_SCENARIOS "/" + name + ".toml", changes));
}

template <class Body> void add_case(const std::string& name, Body body) {
  // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns it.
  benchmark::RegisterBenchmark(name.c_str(), body)->UseRealTime()->Unit(benchmark::kMillisecond);
}

/// An iteration is a batch of a fifth of a second, as in a run.
void add_rate(const std::string& name, const std::function<Work()>& prepare) {
  add_case(name, [prepare, count = std::make_shared<std::uint64_t>(0)](benchmark::State& state) {
    const Work work = prepare();
    for (std::uint64_t trial = 32; *count == 0; trial *= 4) {
      const Stopwatch watch;
      work(trial);
      const double seconds = watch.seconds();
      *count = seconds > 0.02
                   ? static_cast<std::uint64_t>(static_cast<double>(trial) * 0.2 / seconds) + 1
                   : 0;
    }
    while (state.KeepRunning()) {
      work(*count);
    }
    state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(*count));
  });
}

void add_sampler(const std::string& name, const Scenario& scenario, Sampler sampler,
                 const std::function<std::unique_ptr<Backend>(const Plan&)>& open) {
  add_rate(name, [=]() -> Work {
    const auto plan = std::make_shared<Plan>(scenario, sampler);
    const std::shared_ptr<Backend> backend = open(*plan);
    return [plan, backend](std::uint64_t count) { backend->sample(1, {0, count}); };
  });
}

void add_cpu(const std::string& name, const Scenario& scenario, Sampler sampler,
             const CpuKernel& kernel, int threads) {
  add_sampler(fmt::format("{}/{}/{}/{}", name, name_of(choose_sampler(scenario, sampler)),
                          kernel.name, threads),
              scenario, sampler,
              [=](const Plan& plan) { return make_cpu_backend(plan.cracks(), kernel, threads); });
}

void add_plain_and_gpus(const std::string& name, const Scenario& scenario,
                        const std::vector<Sampler>& samplers) {
  add_rate(name + "/plain/cpu/1",
           [=]() -> Work { return [=](std::uint64_t count) { plain_loop(scenario, count, 1); }; });
  for (int gpu = 0; gpu < static_cast<int>(survey_gpus().names.size()); ++gpu) {
    for (const Sampler sampler : samplers) {
      add_sampler(
          fmt::format("{}/{}/cuda:{}/1", name, name_of(choose_sampler(scenario, sampler)), gpu),
          scenario, sampler,
          [=](const Plan& plan) { return make_cuda_backend(plan.cracks(), gpu); });
    }
  }
}

/// The mean number of random words that a realisation needs: one for each grain that it meets, or
/// two for each that does not break at once.
double words_needed(const Scenario& scenario, Sampler sampler) {
  const CrackSolver solver(scenario, scenario.cracks[0]);
  const std::vector<double> reach = solver.exact(infinity).value;
  const ToughnessLaw law = scenario.material.toughness_law();
  double words = sampler == Sampler::event ? reach.back() : 0;
  for (std::size_t grain = 0; grain < solver.grains().count(); ++grain) {
    words += reach[grain] *
             (sampler == Sampler::event ? 2 * law.tails(solver.grains().k[grain]).above : 1);
  }
  return words;
}

void add_philox(const std::string& name, const Scenario& scenario, Sampler sampler,
                const CpuKernel& kernel) {
  add_rate(fmt::format("{}/philox for {}/{}/1", name, name_of(sampler), kernel.name),
           [=]() -> Work {
             const double blocks = words_needed(scenario, sampler) / 4;
             return [=](std::uint64_t count) {
               const auto lanes =
                   static_cast<std::int32_t>(std::ceil(blocks * static_cast<double>(count) / 64));
               benchmark::DoNotOptimize(kernel.fold_words({1, 0, lanes}, 64));
             };
           });
}

void add_all() {
  const CpuKernel widest = choose_kernel("auto");
  for (const std::string name : {"indentation", "joint", "long"}) {
    const Scenario scenario = load(name);
    const std::vector samplers{Sampler::grain, Sampler::event, Sampler::leap};
    add_plain_and_gpus(name, scenario, samplers);
    for (const Sampler sampler : samplers) {
      for (const CpuKernel& kernel : usable_kernels()) {
        add_cpu(name, scenario, sampler, kernel, 1);
      }
      if (sampler != Sampler::leap) {
        add_philox(name, scenario, sampler, widest);
      }
    }
    add_cpu(name, scenario, Sampler::automatic, widest, 2);
    add_rate(name + "/plain/cpu/2", [=]() -> Work {
      return [=](std::uint64_t count) { plain_loop(scenario, count, 2); };
    });
  }
  const std::vector<std::pair<std::string, std::string>> variants{
      {"service steps",
       R"(service=[{duration="10 s",factor=1.1,proof=true},{duration="1 h",factor=0.9},{factor=1}])"},
      {"365 cycles",
       R"(service=[{repeat=365,cycle=[{duration="12 h",factor=1.03},{duration="12 h",factor=0.97}]},{factor=1}])"},
      {"Poisson grains", "material.grain_lengths=poisson"},
      {"deflection", "material.max_deflection=45 deg"},
      {"power law", "material.growth.law=power"},
      {"table law",
       R"(material.growth={law="table",ratio=[0.57,0.6,0.7,0.8,0.9,1],speed=[1e-14,1e-11,1e-7,1e-5,3e-5,1e-2],speed_unit="m/s"})"},
      {"two cracks",
       R"(crack=[{table="joint.csv"},{table="joint.csv",scale=0.9,initiation_probability=0.5}])"}};
  for (const auto& [name, change] : variants) {
    const Scenario scenario = load("joint", {change});
    add_plain_and_gpus("joint, " + name, scenario, {Sampler::automatic});
    for (const Sampler sampler : {Sampler::event, Sampler::leap}) {
      add_cpu("joint, " + name, scenario, sampler, widest, 1);
    }
  }
  for (const auto& [name, size] :
       {std::pair("long", "2 um"), std::pair("long, ten times the grains", "0.2 um")}) {
    add_case(fmt::format("{}/set-up/cpu/1", name),
             [scenario = load("long", {fmt::format("material.grain_size={}", size)})](
                 benchmark::State& state) {
               while (state.KeepRunning()) {
                 benchmark::DoNotOptimize(Plan(scenario, Sampler::automatic));
               }
             });
  }
}

} // namespace
} // namespace fissura

int main(int count, char** arguments) {
  benchmark::Initialize(&count, arguments);
  fissura::add_all();
  benchmark::RunSpecifiedBenchmarks();
}

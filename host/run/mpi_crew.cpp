// Rank 0 broadcasts orders: a scenario to prepare, a round to sample, or the end. In a round each
// rank asks it for batches until it is refused, then says that it is done. Failures travel to rank
// 0 as text, so it alone reports them and no rank is left waiting.

#include <array>
#include <atomic>
#include <future>
#include <map>
#include <mutex>
#include <optional>

#include <fmt/core.h>
#include <mpi.h>

#include "fissura/base/errors.hpp"
#include "fissura/base/format.hpp"
#include "fissura/model/scenario_json.hpp"
#include "fissura/run/crew.hpp"
#include "mpi_world.hpp"

namespace fissura {
namespace {

constexpr const char* round_order = "round";
constexpr const char* end_order = "end";

enum Request : std::uint64_t { batch_request, done, done_early };

/// Empty if the work succeeds; otherwise the message, after I for an InputError or M for another.
template <class Work> std::string failure_of(Work&& work) {
  try {
    work();
    return "";
  } catch (const InputError& error) {
    return std::string("I") + error.what();
  } catch (const std::exception& error) {
    return std::string("M") + error.what();
  }
}

void throw_first(const std::vector<std::string>& failures) {
  for (std::size_t rank = 0; rank < failures.size(); ++rank) {
    if (failures[rank].starts_with('I')) {
      throw InputError(failures[rank].substr(1));
    }
    if (!failures[rank].empty()) {
      throw MachineError(fmt::format("rank {}: {}", rank, failures[rank].substr(1)));
    }
  }
}

/// Adds up the ranks' counts, unless one has failed. Returns the failures on rank 0.
std::vector<std::string> close_round(const MpiWorld& world, Workers& workers, std::string failure,
                                     Cells& cells) {
  if (failure.empty()) {
    failure = failure_of([&] { cells = workers.drain(); });
  }
  int failed = failure.empty() ? 0 : 1;
  MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  if (failed != 0) {
    return world.gather(failure);
  }
  world.add_up(cells);
  return {};
}

void send_request(Request kind, std::uint64_t wanted) {
  const std::array<std::uint64_t, 2> message{kind, wanted};
  MPI_Send(message.data(), 2, MPI_UINT64_T, 0, 0, MPI_COMM_WORLD);
}

Range request_batch(std::uint64_t wanted) {
  send_request(batch_request, wanted);
  std::array<std::uint64_t, 2> reply{};
  MPI_Recv(reply.data(), 2, MPI_UINT64_T, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  return {reply[0], reply[1]};
}

void follow_orders(const MpiWorld& world, const DeviceOpener& open,
                   const std::function<bool()>& should_stop) {
  std::unique_ptr<Plan> plan;
  std::unique_ptr<Workers> workers;
  std::uint64_t seed = 0;
  for (std::string order = MpiWorld::broadcast({}); order != end_order;
       order = MpiWorld::broadcast({})) {
    if (order != round_order) {
      const std::string scenario_text = MpiWorld::broadcast({});
      const std::string failure = failure_of([&] {
        const Scenario scenario = scenario_from_json(scenario_text);
        seed = scenario.seed;
        plan = std::make_unique<Plan>(scenario, sampler_named(order));
        workers = std::make_unique<Workers>(*plan, open(*plan, world.share()));
      });
      static_cast<void>(world.gather(failure));
      static_cast<void>(world.gather(failure.empty() ? workers->devices().name() : ""));
      continue;
    }
    const std::string failure = failure_of([&] {
      workers->work(seed, [&](std::uint64_t wanted) {
        return should_stop() ? Range{} : request_batch(wanted);
      });
    });
    send_request(should_stop() || !failure.empty() ? done_early : done, 0);
    Cells cells;
    close_round(world, *workers, failure, cells);
  }
}

class MpiCrew final : public Crew {
public:
  MpiCrew(std::unique_ptr<MpiWorld> world, DeviceOpener open)
      : world_(std::move(world)), open_(std::move(open)) {}
  MpiCrew(const MpiCrew&) = delete;
  MpiCrew& operator=(const MpiCrew&) = delete;
  ~MpiCrew() override { static_cast<void>(MpiWorld::broadcast(end_order)); }

  void prepare(const RunRecord& record, const Plan& plan) override {
    seed_ = record.scenario.seed;
    const std::string scenario_text = scenario_to_json(record.scenario);
    static_cast<void>(MpiWorld::broadcast(std::string(name_of(plan.sampler()))));
    static_cast<void>(MpiWorld::broadcast(scenario_text));
    const std::string failure = failure_of(
        [&] { workers_ = std::make_unique<Workers>(plan, open_(plan, world_->share())); });
    const std::vector<std::string> failures = world_->gather(failure);
    names_ = world_->gather(failure.empty() ? workers_->devices().name() : "");
    throw_first(failures);
  }

  [[nodiscard]] std::string name() const override {
    std::map<std::string, int> alike;
    for (const std::string& name : names_) {
      ++alike[name];
    }
    std::vector<std::string> kinds;
    kinds.reserve(alike.size());
    for (const auto& [name, count] : alike) {
      kinds.push_back(fmt::format("{} x {}", count, name));
    }
    return fmt::format("{} ranks: {}", size(), join(kinds, "; "));
  }
  [[nodiscard]] std::string note() const override { return workers_->devices().note; }
  [[nodiscard]] int size() const override { return world_->size(); }

  RoundResult round(const BatchSource& source) override {
    static_cast<void>(MpiWorld::broadcast(round_order));
    std::mutex mutex;
    std::atomic<bool> halted = false;
    const BatchSource shared = [&](std::uint64_t wanted) {
      const std::lock_guard lock(mutex);
      return halted ? Range{} : source(wanted);
    };
    // Rank 0 samples too, so a second thread answers the others meanwhile.
    std::future<void> server = std::async(std::launch::async, [&] { serve(shared, halted); });
    const std::string failure = failure_of([&] { workers_->work(seed_, shared); });
    if (!failure.empty()) {
      halted = true;
    }
    server.get();
    RoundResult result{{}, halted};
    throw_first(close_round(*world_, *workers_, failure, result.cells));
    return result;
  }

private:
  void serve(const BatchSource& source, std::atomic<bool>& halted) const {
    for (int working = size() - 1; working > 0;) {
      int arrived = 0;
      MPI_Status status;
      // A probe may only start the progress that the next one sees.
      for (int probe = 0; probe < 2 && arrived == 0; ++probe) {
        MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
      }
      if (arrived == 0) {
        // A blocking receive would spin, and take a core from the sampling.
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
        continue;
      }
      std::array<std::uint64_t, 2> message{};
      MPI_Recv(message.data(), 2, MPI_UINT64_T, status.MPI_SOURCE, 0, MPI_COMM_WORLD,
               MPI_STATUS_IGNORE);
      if (message[0] == batch_request) {
        const Range batch = source(message[1]);
        message = {batch.first, batch.count};
        MPI_Send(message.data(), 2, MPI_UINT64_T, status.MPI_SOURCE, 0, MPI_COMM_WORLD);
        continue;
      }
      --working;
      if (message[0] == done_early) {
        halted = true;
      }
    }
  }

  std::unique_ptr<MpiWorld> world_;
  DeviceOpener open_;
  std::unique_ptr<Workers> workers_;
  std::vector<std::string> names_;
  std::uint64_t seed_ = 0;
};

/// Known on rank 0 alone.
std::optional<std::size_t> dissenting_rank(const MpiWorld& world, const CrewTask& task) {
  const std::vector<std::string> arguments = world.gather(task.arguments);
  const std::vector<std::string> inputs = world.gather(task.input);
  for (std::size_t rank = 0; world.rank() == 0 && rank < arguments.size(); ++rank) {
    const bool other_input =
        !task.input.empty() && !inputs[rank].empty() && inputs[rank] != task.input;
    if (arguments[rank] != task.arguments || other_input) {
      return rank;
    }
  }
  return std::nullopt;
}

} // namespace

std::unique_ptr<Crew> join_crew(const DeviceOpener& open, const std::function<bool()>& should_stop,
                                const CrewTask& task) {
  const int launched = launched_processes();
  if (launched <= 1) {
    return make_local_crew(open);
  }
  auto world = std::make_unique<MpiWorld>();
  if (world->size() == 1) {
    throw MachineError(
        fmt::format("a launcher started {} processes but MPI sees only one; use the mpirun "
                    "of the MPI that this was built with, or srun --mpi=pmix, or add --alone if "
                    "each has work of its own",
                    launched));
  }
  const std::optional<std::size_t> dissenter = dissenting_rank(*world, task);
  if (world->rank() == 0) {
    const bool allows_threads = world->allows_threads();
    // From here on, an error also sends the other ranks home.
    auto crew = std::make_unique<MpiCrew>(std::move(world), open);
    if (dissenter) {
      throw InputError(fmt::format(
          "rank {} was started with other arguments or files than rank 0, but ranks share one run; "
          "give all the same, or add --alone if each has work of its own",
          *dissenter));
    }
    if (!allows_threads) {
      throw MachineError("this MPI cannot be called from a second thread; use one with "
                         "MPI_THREAD_SERIALIZED, or run shards with --alone and --first");
    }
    return crew;
  }
  follow_orders(*world, open, should_stop);
  return nullptr;
}

} // namespace fissura

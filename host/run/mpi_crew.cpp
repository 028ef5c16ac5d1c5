// Rank 0 broadcasts orders: a scenario to prepare, a round to sample, or the end. In a round each
// rank asks its desk for work until it is refused, then says that it is done. Failures travel to
// rank 0 as text, so it alone reports them and no rank is left waiting.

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
#include "point_workers.hpp"
#include "rank_notes.hpp"
#include "remote_desk.hpp"

namespace fissura {
namespace {

constexpr const char* round_order = "round";
constexpr const char* points_order = "points";
constexpr const char* end_order = "end";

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

/// Whether any rank has failed. Rank 0 then throws the first failure.
bool any_failed(const MpiWorld& world, const std::string& failure) {
  int failed = failure.empty() ? 0 : 1;
  MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  if (failed != 0) {
    throw_first(world.gather(failure));
  }
  return failed != 0;
}

/// Adds up the ranks' counts on rank 0, unless one has failed.
Cells close_round(const MpiWorld& world, Workers& workers, std::string failure) {
  Cells cells;
  if (failure.empty()) {
    failure = failure_of([&] { cells = workers.drain(); });
  }
  if (!any_failed(world, failure)) {
    world.add_up(cells);
  }
  return cells;
}

/// What the ranks have opened, by rank. It is empty on all but rank 0.
struct Openings {
  std::vector<std::string> failures, names, notes;

  Openings(const MpiWorld& world, const std::string& failure, const Workers* workers)
      : failures(world.gather(failure)),
        names(world.gather(failure.empty() ? workers->devices().name() : "")),
        notes(world.gather(failure.empty() ? workers->devices().note : "")) {}
};

/// Does a rank's part of a round at rank 0's desk, and returns its failure, if any.
std::string work_for_rank_0(const std::function<bool()>& should_stop,
                            const std::function<void(const Desk&)>& work) {
  std::mutex mutex;
  const Desk desk = remote_desk([&](const Parcel& request) {
    const std::lock_guard lock(mutex);
    MpiWorld::send(request, 0);
    return MpiWorld::receive(0);
  });
  std::string failure = failure_of([&] { work(until(should_stop, desk)); });
  MpiWorld::send(
      Parcel().put(should_stop() || !failure.empty() ? Request::done_early : Request::done), 0);
  return failure;
}

void follow_orders(const MpiWorld& world, const DeviceOpener& open,
                   const std::function<bool()>& should_stop) {
  std::unique_ptr<Plan> plan;
  std::unique_ptr<Workers> workers;
  PointWorkers points;
  std::uint64_t seed = 0;
  for (std::string order = MpiWorld::broadcast({}); order != end_order;
       order = MpiWorld::broadcast({})) {
    if (order == round_order) {
      const auto work = [&](const Desk& desk) { workers->work_at(seed, desk); };
      close_round(world, *workers, work_for_rank_0(should_stop, work));
    } else if (order == points_order) {
      const std::uint64_t cells = std::stoull(MpiWorld::broadcast({}));
      const auto work = [&](const Desk& desk) { points.work(workers->devices(), desk, cells); };
      any_failed(world, work_for_rank_0(should_stop, work));
    } else {
      const std::string scenario_text = MpiWorld::broadcast({});
      const std::string failure = failure_of([&] {
        const Scenario scenario = scenario_from_json(scenario_text);
        seed = scenario.seed;
        plan = std::make_unique<Plan>(scenario, sampler_named(order));
        workers = std::make_unique<Workers>(*plan, open(*plan, world.share()));
      });
      static_cast<void>(Openings(world, failure, workers.get()));
    }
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
    const Openings opened(*world_, failure, workers_.get());
    throw_first(opened.failures);
    names_ = opened.names;
    note_ = notes_of_ranks(opened.notes);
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
  [[nodiscard]] std::string note() const override { return note_; }
  [[nodiscard]] int size() const override { return world_->size(); }

  RoundResult round(const BatchSource& source) override { return round_at(desk_of(source)); }

  RoundResult round_at(const Desk& desk) override {
    static_cast<void>(MpiWorld::broadcast(round_order));
    const std::string failure =
        work_and_serve(desk, [&](const Desk& own) { workers_->work_at(seed_, own); });
    return {close_round(*world_, *workers_, failure), halted_};
  }

  RoundResult round_of_points(const Desk& desk, std::uint64_t largest_cells) override {
    static_cast<void>(MpiWorld::broadcast(points_order));
    static_cast<void>(MpiWorld::broadcast(std::to_string(largest_cells)));
    const auto work = [&](const Desk& own) {
      points_.work(workers_->devices(), own, largest_cells);
    };
    any_failed(*world_, work_and_serve(desk, work));
    return {{}, halted_};
  }

private:
  /// Rank 0 samples too, so a second thread answers the others meanwhile. Returns the failure of
  /// either, if any.
  std::string work_and_serve(const Desk& desk, const std::function<void(const Desk&)>& work) {
    halted_ = false;
    const Desk shared = until([this] { return halted_.load(); }, desk);
    std::future<std::string> server = std::async(std::launch::async, [&] { return serve(shared); });
    const std::string failure = failure_of([&] { work(shared); });
    if (!failure.empty()) {
      halted_ = true;
    }
    const std::string failure_in_serving = server.get();
    return failure.empty() ? failure_in_serving : failure;
  }

  /// After a failure, such as a full disk, it goes on answering, so that every rank gets home.
  std::string serve(const Desk& desk) {
    std::string first_failure;
    for (int working = size() - 1; working > 0;) {
      const int rank = next_sender();
      Parcel parcel = MpiWorld::receive(rank);
      const auto request = parcel.take<Request>();
      if (request == Request::done || request == Request::done_early) {
        --working;
        if (request == Request::done_early) {
          halted_ = true;
        }
        continue;
      }
      Parcel reply;
      const std::string failure = failure_of([&] { reply = answer(request, parcel, desk); });
      if (!failure.empty() && first_failure.empty()) {
        first_failure = failure;
        halted_ = true;
      }
      MpiWorld::send(reply, rank);
    }
    return first_failure;
  }

  /// A blocking receive would spin, and take a core from the sampling. Requests come in bursts, so
  /// the naps start short.
  static int next_sender() {
    constexpr std::chrono::microseconds longest_nap(2000);
    for (std::chrono::microseconds nap(50);; nap = std::min(2 * nap, longest_nap)) {
      if (const std::optional<int> rank = MpiWorld::waiting_sender()) {
        return *rank;
      }
      std::this_thread::sleep_for(nap);
    }
  }

  std::unique_ptr<MpiWorld> world_;
  DeviceOpener open_;
  std::unique_ptr<Workers> workers_;
  PointWorkers points_;
  std::vector<std::string> names_;
  std::string note_;
  std::atomic<bool> halted_ = false; ///< A rank has failed or had a signal, so the round ends.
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
  auto world = std::make_unique<MpiWorld>(task);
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

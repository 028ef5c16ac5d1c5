#pragma once

#include <functional>
#include <memory>
#include <string>

#include "fissura/plan/run_record.hpp"
#include "fissura/run/batches.hpp"

namespace fissura {

struct RoundResult {
  Cells cells;
  bool stop_requested = false; ///< Some process has had a signal.
};

/// The devices that sample a run, as the process that writes the archive sees them.
class Crew {
public:
  Crew() = default;
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  virtual ~Crew() = default;

  /// Opens the devices for this run.
  virtual void prepare(const RunRecord& record, const Plan& plan) = 0;
  [[nodiscard]] virtual std::string name() const = 0;
  [[nodiscard]] virtual std::string note() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  /// Samples batches until the source stops giving them, and adds up what came of them.
  virtual RoundResult round(const BatchSource& source) = 0;
  /// The same for a run that may keep some of its realisations.
  virtual RoundResult round_at(const Desk& desk);
  /// Samples points of a campaign until the desk stops giving them, on the devices that `prepare`
  /// chose. Their counts go to the desk. No point has more than `largest_cells` of them.
  virtual RoundResult round_of_points(const Desk& desk, std::uint64_t largest_cells);
};

using DeviceOpener = std::function<Devices(const Plan&, const NodeShare&)>;

DeviceOpener opener_for(const DeviceChoice& choice);

/// The devices of this process alone.
std::unique_ptr<Crew> make_local_crew(DeviceOpener open);

/// How many processes mpirun or srun has started; 1 without a launcher.
int launched_processes();
/// This one's number among them.
int launched_rank();

/// What a process was started to do. Ranks that differ in this were not meant to share a run.
struct CrewTask {
  std::string arguments;
  std::string input;      ///< Its full path; empty on a node that does not have the file.
  DeviceChoice devices{}; ///< This rank's own, by which the ranks of a node share its GPUs.
  std::function<void(const std::string&)> note{}; ///< For a warning before MPI starts.
};

/// Under a launcher, starts MPI and returns a crew of all ranks on rank 0. The other ranks sample
/// for it inside this call, and get nothing once that crew is destroyed. Without a launcher, a
/// local crew.
std::unique_ptr<Crew> join_crew(const DeviceOpener& open, const std::function<bool()>& should_stop,
                                const CrewTask& task = {});

} // namespace fissura

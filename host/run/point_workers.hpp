#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "fissura/plan/material_memo.hpp"
#include "fissura/run/desk.hpp"
#include "fissura/run/devices.hpp"

namespace fissura {

/// Samples points of a campaign on the devices of this process. A thread of the CPU takes one point
/// at a time and builds its plan itself, since for a small point that is most of the work. A GPU
/// takes as many small points as fill it, or one large one.
class PointWorkers {
public:
  /// Returns when the desk has no more points. `chosen` only says which devices to use.
  void work(const Devices& chosen, const Desk& desk, std::uint64_t largest_cells);

private:
  struct Planned;
  struct Worker;
  using Group = std::vector<std::shared_ptr<Planned>>;

  void work_on_cpu(const Devices& chosen, const Desk& desk, std::uint64_t largest_cells);
  void work_on_gpus(const Devices& chosen, const Desk& desk);
  void drive(const Worker& worker, Group& group, const Desk& desk, const std::atomic<bool>& failed);
  /// Puts new points in place of the group's. False, and the group stays, if the desk has none.
  bool gather(const Worker& worker, Group& group, const Desk& desk);
  std::shared_ptr<Planned> planned(const PointTask& task);

  /// By worker, the points that it had last. Their plans so outlive a checkpoint.
  std::vector<Group> held_;
  /// Workers on one point share its plan.
  std::map<std::size_t, std::weak_ptr<Planned>> plans_;
  std::mutex plans_mutex_;
  MaterialMemo memo_;
};

} // namespace fissura

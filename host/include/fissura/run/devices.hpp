#pragma once

#include <memory>
#include <string>
#include <vector>

#include "fissura/physics/backend.hpp"
#include "fissura/plan/plan.hpp"

namespace fissura {

struct DeviceChoice {
  std::string device = "auto"; ///< auto, cpu, cuda, or cuda:0,1
  std::string isa = "auto";
  int threads = 0; ///< 0 for all that this process may use.
};

/// This process among those of its job on one node.
struct NodeShare {
  int rank = 0;
  int ranks = 1;
  int ranks_on_same_cores = 1;
  /// By rank, what `wanted_gpus` gave there. If this is empty, all are taken to want the same.
  std::vector<std::vector<std::string>> wanted_gpus{};
};

struct Devices {
  std::vector<std::unique_ptr<Backend>> backends;
  std::string note; ///< Why `auto` did not use a GPU.

  // What `open_devices` chose, so that other plans can be given the same.
  std::vector<int> gpus{};
  std::string isa = "auto";
  int threads = 1; ///< Of the CPU, if there are no GPUs.

  [[nodiscard]] std::string name() const;
};

/// The UUIDs of the GPUs that this choice would use if the process were alone on its node.
std::vector<std::string> wanted_gpus(const DeviceChoice& choice);

/// Which of those GPUs, given by their numbers here, this rank drives. Each goes to one of the
/// ranks that want it, and a rank that is left with none shares one.
std::vector<int> share_gpus(const std::vector<int>& gpus, const NodeShare& share);

/// The plan must outlive the result. Throws InputError for a misspelt choice and DeviceError for
/// one that this machine lacks. So does `auto` if a scheduler has granted a GPU that cannot be
/// used.
Devices open_devices(const Plan& plan, const DeviceChoice& choice, const NodeShare& share = {});

} // namespace fissura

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
};

struct Devices {
  std::vector<std::unique_ptr<Backend>> backends;
  std::string note; ///< Why `auto` did not use a GPU.

  [[nodiscard]] std::string name() const;
};

/// The GPUs that a rank drives: every `ranks`-th, or a shared one if there are too few.
std::vector<int> share_gpus(const std::vector<int>& gpus, const NodeShare& share);

/// The plan must outlive the result. Throws InputError for a misspelt choice and DeviceError for
/// one that this machine lacks.
Devices open_devices(const Plan& plan, const DeviceChoice& choice, const NodeShare& share = {});

} // namespace fissura

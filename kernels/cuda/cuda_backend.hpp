#pragma once

#include <memory>
#include <string>
#include <vector>

#include "fissura/physics/backend.hpp"

namespace fissura {

namespace swarm {
struct SwarmTables;
}

struct GpuSurvey {
  std::vector<std::string> names; ///< By device number, as CUDA_VISIBLE_DEVICES leaves them.
  std::string obstacle;           ///< Why there are none.
  /// The same GPU has the same one in every process of a node, whatever its number there.
  std::vector<std::string> identities{};
  std::vector<int> multiprocessors{};
};

GpuSurvey survey_gpus();

/// Throws DeviceError if it cannot run our kernels. The tables must outlive the back end.
std::unique_ptr<Backend> make_cuda_backend(const std::vector<CrackTables>& cracks, int device);

/// The same for the cracks of several plans, all in each launch.
std::unique_ptr<GroupBackend> make_cuda_group(const std::vector<std::vector<CrackTables>>& plans,
                                              int device);

/// The same for the importance sampler.
std::unique_ptr<Backend> make_cuda_swarms(const swarm::SwarmTables& tables, int device);

} // namespace fissura

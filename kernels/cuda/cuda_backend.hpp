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
};

GpuSurvey survey_gpus();

/// The tables are copied to the device. Throws DeviceError if it cannot run our kernels.
std::unique_ptr<Backend> make_cuda_backend(const std::vector<CrackTables>& cracks, int device);

/// The same for the importance sampler.
std::unique_ptr<Backend> make_cuda_swarms(const swarm::SwarmTables& tables, int device);

} // namespace fissura

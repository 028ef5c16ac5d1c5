#include "fissura/cuda/cuda_backend.hpp"

namespace fissura {

GpuSurvey survey_gpus() {
  return {{}, "this build has no CUDA support; build again with the CUDA toolkit on the PATH"};
}

std::unique_ptr<Backend> make_cuda_backend(const std::vector<CrackTables>& /*cracks*/,
                                           int /*device*/) {
  throw DeviceError(survey_gpus().obstacle);
}

std::unique_ptr<GroupBackend>
make_cuda_group(const std::vector<std::vector<CrackTables>>& /*plans*/, int /*device*/) {
  throw DeviceError(survey_gpus().obstacle);
}

std::unique_ptr<Backend> make_cuda_swarms(const swarm::SwarmTables& /*tables*/, int /*device*/) {
  throw DeviceError(survey_gpus().obstacle);
}

} // namespace fissura

#include "launchers.hpp"

#include <algorithm>
#include <cstdlib>
#include <string_view>

#include "fissura/base/format.hpp"
#include "fissura/run/crew.hpp"

namespace fissura {
namespace {

using Variables = std::initializer_list<const char*>;

int first_variable(Variables names, int otherwise) {
  for (const char* name : names) {
    if (const char* value = std::getenv(name)) {
      return static_cast<int>(std::strtol(value, nullptr, 10));
    }
  }
  return otherwise;
}

bool has_any(Variables names) {
  return std::ranges::any_of(names, [](const char* name) { return std::getenv(name) != nullptr; });
}

/// `NAME=VALUE` for the first of these lists of GPUs that has any.
std::string first_with_gpus(Variables names) {
  for (const char* name : names) {
    const char* set = std::getenv(name);
    const std::string_view value = set != nullptr ? set : "";
    if (!value.empty() && value != "-1" && value != "NoDevFiles") { // The ways of saying none.
      return std::string(name) + "=" + printable(value);
    }
  }
  return "";
}

} // namespace

// SLURM_NTASKS will not do: a batch script has it without having launched anything.
int launched_processes() {
  return first_variable({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}, 1);
}

int launched_rank() {
  return first_variable({"OMPI_COMM_WORLD_RANK", "PMI_RANK", "SLURM_PROCID"}, 0);
}

std::string scheduler_gpu_grant() {
  // SLURM, HTCondor and Grid Engine list the GPUs that they grant.
  std::string grant =
      first_with_gpus({"SLURM_STEP_GPUS", "SLURM_JOB_GPUS", "_CONDOR_AssignedGPUs", "SGE_HGR_gpu"});
  if (const int count = first_variable({"SLURM_GPUS_ON_NODE"}, 0); grant.empty() && count > 0) {
    grant = "SLURM_GPUS_ON_NODE=" + std::to_string(count);
  }
  // PBS, LSF and Flux only make them visible. Outside a job, that variable is the user's own.
  if (grant.empty() && has_any({"SLURM_JOB_ID", "PBS_JOBID", "LSB_JOBID", "FLUX_JOB_ID"})) {
    grant = first_with_gpus({"CUDA_VISIBLE_DEVICES"});
  }
  return grant;
}

SrunOffer srun_offer() {
  if (!has_any({"SLURM_STEP_NUM_TASKS"}) || has_any({"OMPI_COMM_WORLD_SIZE"})) {
    return SrunOffer::not_by_srun;
  }
  if (has_any({"PMIX_RANK"})) {
    return SrunOffer::pmix;
  }
  return has_any({"PMI_RANK"}) ? SrunOffer::pmi : SrunOffer::nothing;
}

} // namespace fissura

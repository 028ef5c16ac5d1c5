#pragma once

#include <string>

// What the environment says of the launcher and the scheduler that started this process.

namespace fissura {

/// The variable, with its value, by which a scheduler shows that it has granted this job a GPU.
/// Empty if there is none.
std::string scheduler_gpu_grant();

/// Whether srun started this process, and gave it no way to find the other ranks.
bool is_srun_without_pmix();

} // namespace fissura

#pragma once

#include <cstdint>
#include <string>

// What the environment says of the launcher and the scheduler that started this process.

namespace fissura {

/// The variable, with its value, by which a scheduler shows that it has granted this job a GPU.
/// Empty if there is none.
std::string scheduler_gpu_grant();

/// What srun has given this process to find the other ranks by.
enum class SrunOffer : std::uint8_t { not_by_srun, nothing, pmi, pmix };
SrunOffer srun_offer();

} // namespace fissura

#pragma once

#include <memory>

#include "fissura/physics/swarm/swarm_tables.hpp"
#include "fissura/run/devices.hpp"

namespace fissura {

/// Throws InputError for a misspelt choice.
void check_device_choice(const DeviceChoice& choice);

/// One back end for the importance sampler; the tables must outlive it. A question takes too few
/// swarms to fill a GPU, so `auto` means the CPU, and of several GPUs the first is used.
std::unique_ptr<Backend> open_swarm_device(const swarm::SwarmTables& tables,
                                           const DeviceChoice& choice);

} // namespace fissura

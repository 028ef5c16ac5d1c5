#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "fissura/cpu/cpu_kernel.hpp"
#include "fissura/physics/backend.hpp"

namespace fissura {

namespace swarm {
struct SwarmTables;
}

/// The kernels that this processor can run, from scalar to widest.
std::vector<CpuKernel> usable_kernels();

/// What `--isa` takes, whether or not this processor can run it.
std::vector<std::string> instruction_set_choices();

/// The kernel of that name, or the widest for "auto". Throws DeviceError if it cannot run here.
CpuKernel choose_kernel(std::string_view name);

/// The threads that the affinity mask and OMP_NUM_THREADS allow.
int available_threads();

/// The tables must outlive the back end.
std::unique_ptr<Backend> make_cpu_backend(std::vector<CrackTables> cracks, CpuKernel kernel,
                                          int threads);

/// The same for the importance sampler, whose realisations are swarms. It has no vector code.
std::unique_ptr<Backend> make_cpu_swarms(const swarm::SwarmTables& tables, int threads);

/// The end of each realisation from `first` on, in order.
void draw_samples(const CrackTables& crack, std::uint64_t seed, std::uint64_t first,
                  std::span<Sample> samples, int threads);

} // namespace fissura

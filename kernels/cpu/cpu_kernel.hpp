#pragma once

#include <cstddef>
#include <cstdint>

#include "fissura/physics/tables.hpp"

namespace fissura {

enum class Sharing : std::uint8_t { own_cells, shared_cells, no_cells };

/// Where a kernel puts its results.
struct KernelOutput {
  std::uint64_t* cells = nullptr;
  Sharing sharing = Sharing::own_cells;
  Sample* samples = nullptr; ///< If given, one for each realisation of the launch.

  FISSURA_INLINE void add(const std::int32_t* chosen, std::size_t count,
                          std::uint64_t amount) const {
    std::uint64_t* const counts = cells;
    if (sharing == Sharing::own_cells) {
      FISSURA_UNROLL
      for (std::size_t index = 0; index < count; ++index) {
        counts[chosen[index]] += amount;
      }
    } else if (sharing == Sharing::shared_cells) {
      for (std::size_t index = 0; index < count; ++index) {
        __atomic_fetch_add(counts + chosen[index], amount, __ATOMIC_RELAXED);
      }
    }
  }
};

/// The physics, compiled for one instruction set.
struct CpuKernel {
  const char* name;
  void (*sample)(const CrackTables&, const Launch&, const KernelOutput&);
  /// The exclusive or of the first `blocks` Philox blocks of every realisation. It tests the
  /// generator, and times the part of the work that no sampler can avoid.
  std::uint32_t (*fold_words)(const Launch&, std::int32_t blocks);
};

extern const CpuKernel scalar_kernel;

} // namespace fissura

#pragma once

#include <cstdint>

#include "fissura/physics/tables.hpp"

namespace fissura {

enum class Sharing : std::uint8_t { own_cells, shared_cells, no_cells };

/// Where a kernel puts its results.
struct KernelOutput {
  std::uint64_t* cells = nullptr;
  Sharing sharing = Sharing::own_cells;
  Sample* samples = nullptr; ///< If given, one for each realisation of the launch.

  FISSURA_INLINE void add(std::int32_t cell, std::uint64_t amount) const {
    if (sharing == Sharing::own_cells) {
      cells[cell] += amount;
    } else if (sharing == Sharing::shared_cells) {
      __atomic_fetch_add(cells + cell, amount, __ATOMIC_RELAXED);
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
extern const CpuKernel avx2_kernel;
extern const CpuKernel avx512_kernel;

} // namespace fissura

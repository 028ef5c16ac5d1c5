#pragma once

#include <cstddef>

#include "program.hpp"

namespace fissura::ptx {

struct Grid {
  int blocks = 0;
  int threads = 0;
  std::size_t shared_bytes = 0;
  std::vector<std::vector<char>> parameters;
  const std::map<const char*, std::size_t>* allocations = nullptr; ///< Sizes, by address.
};

/// Runs a launch, 32 threads in step. Throws if an access is out of bounds or misaligned.
void run(const Kernel& kernel, Grid grid);

} // namespace fissura::ptx

#pragma once

#include <string>
#include <vector>

#include "fissura/plan/plan.hpp"

namespace fissura {

struct SelftestCase {
  std::string name;
  Scenario scenario;
  Sampler sampler;
};

/// Small scenarios that between them take every path through the kernels.
std::vector<SelftestCase> selftest_cases();
/// For the importance sampler: a real part among Poisson grains, with a proof test.
Scenario swarm_selftest_case();

struct SelftestResult {
  std::string test;
  std::string device;
  bool matches = false; ///< The scalar code's counts, on numbers either side of 2^32.
  double realisations_per_second = 0;
  std::string obstacle{}; ///< Why a GPU could not be opened. It then has just this one result.
};

std::vector<SelftestResult> selftest();

/// Whether every back end that could be tested gave those counts.
bool all_match(const std::vector<SelftestResult>& results);
/// Whether there are GPUs, and not one of them could be tested.
bool missed_every_gpu(const std::vector<SelftestResult>& results);

} // namespace fissura

#pragma once

#include <algorithm>
#include <tuple>

#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/cuda/cuda_backend.hpp"
#include "fissura/plan/plan.hpp"

namespace fissura {

inline auto listed(const KeptEnds& ends) {
  std::vector<std::tuple<std::size_t, std::uint64_t, std::int32_t, float>> rows;
  for (std::size_t crack = 0; crack < ends.size(); ++crack) {
    for (const KeptEnd& kept : ends[crack]) {
      rows.emplace_back(crack, kept.number, kept.end.tip, kept.end.time);
    }
  }
  return rows;
}

/// Whether GPU 0 gives each plan the counts and the ends that the scalar code gives it alone. Plan
/// i has the seed 100 + i.
inline bool group_matches_cpu(const std::vector<const Plan*>& plans,
                              const std::vector<Batch>& batches) {
  std::vector<std::vector<CrackTables>> cracks;
  std::vector<std::uint64_t> seeds;
  std::vector<Cells> cells;
  for (const Plan* plan : plans) {
    seeds.push_back(100 + cracks.size());
    cracks.push_back(plan->cracks());
    cells.push_back(zero_cells(plan->cracks()));
  }
  const std::unique_ptr<GroupBackend> group = make_cuda_group(cracks, 0);
  const std::vector<KeptEnds> ends = group->sample(seeds, batches);
  group->drain(cells);
  for (std::size_t plan = 0; plan < plans.size(); ++plan) {
    const std::unique_ptr<Backend> scalar = make_cpu_backend(cracks[plan], scalar_kernel, 1);
    const KeptEnds expected_ends = scalar->sample_and_keep(seeds[plan], batches[plan]);
    Cells expected = zero_cells(cracks[plan]);
    scalar->drain(expected);
    if (cells[plan] != expected || listed(ends[plan]) != listed(expected_ends)) {
      return false;
    }
  }
  return true;
}

} // namespace fissura

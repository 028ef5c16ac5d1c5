// What the walkers that sum loads need of each grain and of each step.

#include <algorithm>

#include "plan_tables.hpp"

namespace fissura {
namespace {

LoadValues factor_record(const PerLoad& factors) {
  LoadValues record{};
  std::ranges::transform(factors, record.of_load,
                         [](double factor) { return static_cast<float>(factor); });
  return record;
}

} // namespace

bool sums_loads(const Scenario& scenario, const LoadHistory& history) {
  const bool has_added_loads =
      std::ranges::any_of(scenario.cracks, [](const Crack& crack) { return !crack.loads.empty(); });
  return has_added_loads || history.has_ramps() || history.has_reversals();
}

std::vector<LoadValues> build_grain_terms(const Grains& grains, double unit) {
  std::vector<LoadValues> records(grains.edges.size()); // The last is for a crack that has failed.
  for (std::size_t grain = 0; grain < grains.count(); ++grain) {
    std::ranges::transform(grains.terms(grain), records[grain].of_load,
                           [&](double term) { return kernel_k(term, unit); });
  }
  return records;
}

FactorTables build_factor_tables(const Crack& crack, const LoadHistory& history,
                                 const CrackTables& shared) {
  const auto factors_of = [&](std::int32_t step) {
    return factors_on(crack, history.steps()[own_step(shared, step)]);
  };
  const auto count = static_cast<std::size_t>(shared.steps.size);
  FactorTables tables{std::vector<FactorPair>(count), std::vector<FactorPair>(count)};
  FactorRange later;
  for (std::int32_t step = shared.steps.size - 1; step >= 0; --step) {
    // In a loop, its earlier steps are still to come too.
    const std::int32_t back = shared.loops.size > 0 ? shared.loops[step].back : 0;
    for (std::int32_t earlier = step + 1 - back; earlier < step; ++earlier) {
      later.include(factors_of(earlier));
    }
    const StepFactors own = factors_of(step);
    later.include(own);
    const auto index = static_cast<std::size_t>(step);
    tables.steps[index] = {factor_record(own.from), factor_record(own.to)};
    tables.later[index] = {factor_record(later.low), factor_record(later.high)};
  }
  return tables;
}

std::vector<FactorPair> build_span_factors(const std::vector<FactorRange>& ranges) {
  std::vector<FactorPair> records;
  records.reserve(ranges.size());
  for (const FactorRange& range : ranges) {
    records.push_back({factor_record(range.low), factor_record(range.high)});
  }
  return records;
}

} // namespace fissura

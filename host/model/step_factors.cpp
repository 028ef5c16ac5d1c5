#include "step_factors.hpp"

#include <algorithm>
#include <cmath>

namespace fissura {

PerLoad StepFactors::at(double share) const {
  PerLoad factors{};
  for (std::size_t load = 0; load < limits::loads; ++load) {
    factors[load] = std::lerp(from[load], to[load], share);
  }
  return factors;
}

StepFactors factors_on(const Crack& crack, const ServiceStep& step) {
  StepFactors factors{{step.factor}, {step.ramp_to.value_or(step.factor)}};
  for (std::size_t added = 0; added < crack.loads.size(); ++added) {
    const LoadFactor own = step.factor_of(crack.loads[added].name);
    factors.from.at(added + 1) = own.factor;
    factors.to.at(added + 1) = own.ramp_to.value_or(own.factor);
  }
  return factors;
}

void FactorRange::include(const PerLoad& factors) {
  for (std::size_t load = 0; load < limits::loads; ++load) {
    low[load] = std::min(low[load], factors[load]);
    high[load] = std::max(high[load], factors[load]);
  }
}

void FactorRange::include(const StepFactors& step) {
  include(step.from);
  include(step.to);
}

double FactorRange::highest(const PerLoad& terms) const {
  double sum = 0;
  for (std::size_t load = 0; load < limits::loads; ++load) {
    sum += (terms[load] > 0 ? high[load] : low[load]) * terms[load];
  }
  return sum;
}

double FactorRange::lowest(const PerLoad& terms) const {
  return FactorRange{high, low}.highest(terms);
}

std::vector<PerLoad> FactorRange::corners() const {
  std::vector<PerLoad> mixes{low};
  for (std::size_t load = 0; load < limits::loads; ++load) {
    const std::size_t earlier = low[load] < high[load] ? mixes.size() : 0;
    for (std::size_t mix = 0; mix < earlier; ++mix) {
      mixes.push_back(mixes[mix]);
      mixes.back()[load] = high[load];
    }
  }
  return mixes;
}

ServiceStep part_of_step(const ServiceStep& step, double from, double to) {
  const auto cut = [&](double& factor, std::optional<double>& ramp_to) {
    if (ramp_to) {
      const double first = factor;
      factor = std::lerp(first, *ramp_to, from);
      ramp_to = std::lerp(first, *ramp_to, to);
    }
  };
  ServiceStep part = step;
  part.duration *= to - from;
  cut(part.factor, part.ramp_to);
  for (LoadFactor& own : part.factors) {
    cut(own.factor, own.ramp_to);
  }
  return part;
}

std::vector<PerLoad> extreme_factors(const Crack& crack, std::span<const ServiceStep> steps) {
  std::vector<PerLoad> ends;
  for (const ServiceStep& step : steps) {
    const StepFactors own = factors_on(crack, step);
    ends.push_back(own.from);
    if (!own.is_level()) {
      ends.push_back(own.to);
    }
  }
  // In this order, mixes that differ only in the last load to vary are neighbours. They lie on a
  // line, so only the first and last of them can give an extreme.
  std::ranges::sort(ends);
  ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
  const auto differing = [](const PerLoad& one, const PerLoad& other) {
    std::size_t count = 0;
    for (std::size_t load = 0; load < limits::loads; ++load) {
      count += one[load] != other[load] ? 1 : 0;
    }
    return count;
  };
  std::vector<PerLoad> extremes;
  for (std::size_t index = 0; index < ends.size(); ++index) {
    const bool lies_between = index > 0 && index + 1 < ends.size() &&
                              differing(ends[index - 1], ends[index + 1]) == 1 &&
                              differing(ends[index - 1], ends[index]) == 1 &&
                              differing(ends[index], ends[index + 1]) == 1;
    if (!lies_between) {
      extremes.push_back(ends[index]);
    }
  }
  return extremes;
}

} // namespace fissura

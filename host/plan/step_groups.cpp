#include "step_groups.hpp"

#include <algorithm>
#include <numeric>
#include <set>

namespace fissura {
namespace {

/// Halves sets of steps across their widest range of factors, as a k-d tree does.
class StepGrouper {
public:
  explicit StepGrouper(std::span<const ServiceStep> steps) : steps_(steps) {
    std::set<std::string> named;
    for (const ServiceStep& step : steps) {
      for (const LoadFactor& own : step.factors) {
        named.insert(own.load);
      }
    }
    loads_.insert(loads_.end(), named.begin(), named.end());
    groups_.of_step.resize(steps.size());
  }

  StepGroups take() { return std::move(groups_); }

  void split(std::span<std::size_t> members, int halvings) {
    std::vector<LoadFactor> ranges;
    for (const std::string& load : loads_) {
      ranges.push_back(range_of(members, load));
    }
    const LoadFactor widest = std::ranges::max(
        ranges, {}, [](const LoadFactor& range) { return end_of(range) - range.factor; });
    const auto upper = std::partition(members.begin(), members.end(), [&](std::size_t step) {
      return middle_of(factor_in(step, widest.load)) < middle_of(widest);
    });
    if (halvings > 0 && upper != members.begin() && upper != members.end()) {
      split({members.begin(), upper}, halvings - 1);
      split({upper, members.end()}, halvings - 1);
      return;
    }
    for (const std::size_t step : members) {
      groups_.of_step[step] = static_cast<std::int32_t>(groups_.stand_ins.size());
    }
    groups_.stand_ins.push_back({.factor = ranges[0].factor,
                                 .ramp_to = ranges[0].ramp_to,
                                 .factors = {ranges.begin() + 1, ranges.end()}});
  }

private:
  static double end_of(const LoadFactor& own) { return own.ramp_to.value_or(own.factor); }
  static double middle_of(const LoadFactor& own) { return (own.factor + end_of(own)) / 2; }

  [[nodiscard]] LoadFactor factor_in(std::size_t index, const std::string& load) const {
    const ServiceStep& step = steps_[index];
    return load.empty() ? LoadFactor{load, step.factor, step.ramp_to} : step.factor_of(load);
  }

  [[nodiscard]] LoadFactor range_of(std::span<const std::size_t> members,
                                    const std::string& load) const {
    double low = infinity;
    double high = -infinity;
    for (const std::size_t step : members) {
      const LoadFactor own = factor_in(step, load);
      low = std::min({low, own.factor, end_of(own)});
      high = std::max({high, own.factor, end_of(own)});
    }
    return {load, low, high};
  }

  std::span<const ServiceStep> steps_;
  std::vector<std::string> loads_{""}; ///< The main load, which has no name, and then the others.
  StepGroups groups_;
};

} // namespace

std::optional<StepGroups> distinct_steps(std::span<const ServiceStep> steps, std::size_t most) {
  StepGroups groups;
  for (const ServiceStep& step : steps) {
    const auto same = std::ranges::find_if(
        groups.stand_ins, [&](const ServiceStep& other) { return step.has_factors_of(other); });
    groups.of_step.push_back(static_cast<std::int32_t>(same - groups.stand_ins.begin()));
    if (same == groups.stand_ins.end()) {
      groups.stand_ins.push_back(step);
    }
    if (groups.stand_ins.size() > most) {
      return std::nullopt;
    }
  }
  return groups;
}

StepGroups group_steps(std::span<const ServiceStep> steps, int halvings) {
  std::vector<std::size_t> all(steps.size());
  std::iota(all.begin(), all.end(), 0);
  StepGrouper grouper(steps);
  grouper.split(all, halvings);
  return grouper.take();
}

} // namespace fissura

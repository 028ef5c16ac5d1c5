#include "load_schedule.hpp"

#include <algorithm>
#include <set>

namespace fissura {
namespace {

/// The model finds the factors of loads by their names on a crack.
Crack crack_with_loads(const std::vector<std::string>& names) {
  Crack crack;
  for (const std::string& name : names) {
    crack.loads.emplace_back().name = name;
  }
  return crack;
}

/// Towards the faces and the corners of a range of factors, in units of its widths.
std::set<PerLoad> outward_directions(const FactorRange& range) {
  std::set<PerLoad> directions;
  for (unsigned corner = 0; corner < 1U << limits::loads; ++corner) {
    PerLoad diagonal{};
    for (std::size_t load = 0; load < limits::loads; ++load) {
      if (const double width = range.high[load] - range.low[load]; width > 0) {
        PerLoad axis{};
        axis[load] = diagonal[load] = ((corner >> load & 1U) != 0 ? 1 : -1) / width;
        directions.insert(axis);
      }
    }
    directions.insert(diagonal);
  }
  return directions;
}

void add_outermost(const std::vector<PerLoad>& mixes, std::set<PerLoad>& leading) {
  if (mixes.empty()) {
    return;
  }
  FactorRange range;
  for (const PerLoad& mix : mixes) {
    range.include(mix);
  }
  for (const PerLoad& direction : outward_directions(range)) {
    leading.insert(
        std::ranges::max(mixes, {}, [&](const PerLoad& mix) { return load_sum(mix, direction); }));
  }
}

} // namespace

LoadSchedule::LoadSchedule(LoadHistory history, const std::vector<std::string>& loads)
    : history_(std::move(history)), loads_(loads) {
  const Crack crack = crack_with_loads(loads);
  steps_.reserve(history_.steps().size());
  for (const ServiceStep& step : history_.steps()) {
    steps_.push_back({factors_on(crack, step), step.duration * step.pace});
  }
  // A few hundred times are asked for, which then cost about as much as one whole pass.
  constexpr std::size_t usual_stretches = 128;
  const std::size_t length = 1 + steps_.size() / usual_stretches;
  for (std::size_t block = 0; block < history_.blocks().size(); ++block) {
    const LoadHistory::Block& own = history_.blocks()[block];
    for (std::size_t first = own.first; own.holds(first); first += length) {
      stretches_.push_back({first, std::min(first + length, own.first + own.size), block});
    }
  }
}

LoadSchedule::Place LoadSchedule::place_of(double time) const {
  const ServiceMoment moment = history_.moment(time);
  const ServiceStep& step = history_.steps()[moment.step];
  Step under_way{steps_[moment.step].factors, moment.elapsed * step.pace};
  if (!under_way.factors.is_level()) {
    under_way.factors.to = under_way.factors.at(moment.elapsed / step.duration);
  }
  const auto stretch = std::ranges::upper_bound(stretches_, moment.step, {}, &Stretch::end);
  return {static_cast<std::size_t>(stretch - stretches_.begin()), moment.step,
          static_cast<double>(moment.repeat), under_way,
          moment.elapsed == step.duration && moment.step + 1 == stretch->end};
}

LoadSchedule LoadSchedule::untested() const {
  const Crack crack = crack_with_loads(loads_);
  return {history_.untested({&crack, 1}), loads_};
}

std::vector<PerLoad> LoadSchedule::leading_mixes() const {
  constexpr std::size_t few = 8;
  std::set<PerLoad> leading;
  std::vector<PerLoad> of_tests;
  std::vector<PerLoad> of_others;
  for (std::size_t step = 0; step < steps_.size(); ++step) {
    for (const PerLoad& mix : {steps_[step].factors.from, steps_[step].factors.to}) {
      (history_.steps()[step].proof ? of_tests : of_others).push_back(mix);
      if (leading.size() <= few) {
        leading.insert(mix);
      }
    }
  }
  if (leading.size() > few) {
    leading = {steps_.front().factors.from, steps_.back().factors.to};
    add_outermost(of_tests, leading);
    add_outermost(of_others, leading);
  }
  return {leading.begin(), leading.end()};
}

} // namespace fissura

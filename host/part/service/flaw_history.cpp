#include "flaw_history.hpp"

#include <algorithm>
#include <utility>

namespace fissura {

void FlawHistory::set_steps(const std::vector<double>& times, const std::vector<LocalLaw>& laws,
                            std::optional<Cycle> cycle) {
  ramps_.clear();
  cycle_ = cycle;
  bool starts_run = true; // A cycle shares no run with the ramps before it or after it.
  const auto add = [&](double start, double end, double from, double to, const LocalLaw& law,
                       std::optional<std::size_t> own_step = {}) {
    const bool alike = !std::exchange(starts_run, false) && ramps_.back().law->same_as(law);
    ramps_.push_back(
        {start, end, from, to, &law, own_step, alike ? ramps_.back().first_alike : ramps_.size()});
  };
  add(0, times[0], before_loading, 0, laws[0]);
  for (std::size_t step = 1; step < times.size(); ++step) {
    if (cycle && step == cycle->first_step) {
      cycle_ramp_ = ramps_.size();
      starts_run = true;
    }
    const auto place = static_cast<double>(step);
    const double middle = (times[step - 1] + times[step]) / 2;
    if (laws[step].same_as(laws[step - 1])) {
      add(times[step - 1], times[step], place - 1, place, laws[step]);
    } else {
      add(times[step - 1], middle, place - 1, place - 0.5, laws[step - 1], step - 1);
      add(middle, times[step], place - 0.5, place, laws[step], step);
    }
  }
  const auto last = static_cast<double>(times.size() - 1);
  starts_run = cycle.has_value();
  add(times.back(), infinity, last, last, laws.back());
}

GrowthEffect FlawHistory::effect_until(const Ramp& ramp, double stress, double time) const {
  const SlowGrowth& growth = ramp.law->growth;
  GrowthEffect effect = effect_of_ramp(growth.exponent, reference_ * reference_ / growth.constant,
                                       ramp.from, stress, time - ramp.start);
  // A half has the law of its own step, so it must not be judged by a stress above that step's.
  if (std::max(ramp.from, stress) > ramp.judged) {
    effect.peak = std::pow(ramp.judged, growth.exponent - 2) + effect.damage;
  }
  return effect;
}

void FlawHistory::set_stresses(const std::vector<double>& stresses) {
  reference_ = std::ranges::max(stresses);
  // The mean of the steps on either side, which for a whole number are the same.
  const auto stress_at = [&](double step) {
    return step == before_loading ? 0
                                  : (stresses[static_cast<std::size_t>(step)] +
                                     stresses[static_cast<std::size_t>(std::ceil(step))]) /
                                        (2 * reference_);
  };
  for (std::size_t index = 0; reference_ > 0 && index < ramps_.size(); ++index) {
    Ramp& ramp = ramps_[index];
    ramp.from = stress_at(ramp.from_step);
    ramp.to = stress_at(ramp.to_step);
    ramp.judged = ramp.own_step ? stresses[*ramp.own_step] / reference_ : 1;
    ramp.before = ramp.first_alike == index ? GrowthEffect{} : ramps_[index - 1].through;
    ramp.through = ramp.before.followed_by(effect_until(ramp, ramp.to, ramp.end));
  }
}

double FlawHistory::skip_repeats(double& time) const {
  if (!cycle_ || time <= ramps_[cycle_ramp_].start) {
    return 0;
  }
  const double start = ramps_[cycle_ramp_].start;
  const double period = ramps_.back().start - start;
  const double skipped = std::clamp(std::ceil((time - start) / period) - 1, 0.0,
                                    static_cast<double>(cycle_->repeats - 1));
  time = std::max(time - skipped * period, std::nextafter(start, infinity));
  return skipped;
}

std::vector<RunOfLaw> FlawHistory::runs_of_cycle() const {
  std::vector<RunOfLaw> runs;
  for (std::size_t end = ramps_.size() - 1; end > cycle_ramp_; end = ramps_[end - 1].first_alike) {
    runs.push_back({ramps_[end - 1].law, ramps_[end - 1].through});
  }
  return runs;
}

double FlawHistory::rank_by(double time) const {
  if (reference_ <= 0) {
    return 0;
  }
  const double skipped = skip_repeats(time);
  const Ramp* ramp = &*std::ranges::lower_bound(ramps_, time, {}, &Ramp::end);
  double needed = ramp->through.peak;
  if (time < ramp->end) {
    const double stress =
        std::lerp(ramp->from, ramp->to, (time - ramp->start) / (ramp->end - ramp->start));
    needed = ramp->before.followed_by(effect_until(*ramp, stress, time)).peak;
  }
  // Back through the runs of ramps that share a law. The rank needed at the start of one is a
  // strength under the law before, which must be left at the end of that run.
  while (true) {
    const LocalLaw* law = ramp->law;
    double rank = std::pow(
        reference_ / law->scale * std::pow(needed, 1 / (law->growth.exponent - 2)), law->modulus);
    if (ramp->first_alike == 0) {
      return rank;
    }
    if (skipped > 0 && ramp->first_alike == cycle_ramp_) {
      rank = rank_before_cycles(runs_of_cycle(), reference_, rank, skipped);
    }
    ramp = &ramps_[ramp->first_alike - 1];
    law = ramp->law;
    const double afterwards = std::pow(law->scale / reference_ * std::pow(rank, 1 / law->modulus),
                                       law->growth.exponent - 2);
    needed = std::max(ramp->through.peak, afterwards + ramp->through.damage);
  }
}

} // namespace fissura

// When a crack leaves a grain of known toughness. Steps with the same factors are one "level", and
// running sums of the time at each level give the growth over any run of steps, with no binning.
#pragma once

#include <optional>

#include "growth.hpp"

namespace reference {

/// Steps that are repeated together.
struct Block {
  double start, repeats;
  Reals edges, paces, levels;    ///< By step. The pace is Arrhenius's factor.
  std::array<Reals, 3> from, to; ///< By load and level: the factor at each end of a step.
  bool ramps = from != to;
  Reals time_before; ///< By step and level, in paced time.

  explicit Block(std::istream& input)
      : start(read_number(input)), repeats(read_number(input)), edges(read_list(input)),
        paces(read_list(input)),
        levels(read_list(input)), from{read_list(input), read_list(input), read_list(input)},
        to{read_list(input), read_list(input), read_list(input)},
        time_before(edges.size() * width()) {
    for (std::size_t step = 0; step < steps(); ++step) {
      double* next = &time_before[(step + 1) * width()];
      std::copy(next - width(), next, next);
      next[level(step)] += paces[step] * (edges[step + 1] - edges[step]);
    }
  }

  std::size_t steps() const { return paces.size(); }
  std::size_t width() const { return from[0].size(); }
  std::size_t level(std::size_t step) const { return static_cast<std::size_t>(levels[step]); }
  double period() const { return edges.back(); }
};

class Service {
public:
  explicit Service(std::istream& input) : growth_(input) {
    for (double count = read_number(input); count > 0; --count)
      blocks_.emplace_back(input);
  }

  const std::vector<Block>& blocks() const { return blocks_; }

  /// A count of the work done so far, in units of about one power. It sets budgets reproducibly.
  double work() const { return work_; }

  /// The time of leaving. Any time past the deadline may be given as `never`.
  double exit(const Grain& grain, double toughness, double arrival, double deadline) {
    for (std::size_t load = 0; load < ratios_.size(); ++load)
      ratios_[load] = grain.k[load] / std::max(toughness, 1e-30);
    left_ = grain.length;
    work_ += 4;
    for (const Block& block : blocks_) {
      if (block.start > deadline)
        break;
      if (block.start + block.repeats * block.period() <= arrival)
        continue;
      if (const auto time = exit_in(block, arrival, deadline))
        return std::max(*time, arrival);
    }
    return never;
  }

private:
  // What breaks as a step begins does so just after the end of the step before.
  static constexpr double just_after = 1 + 2e-15;
  static constexpr double least_ramp = 1e-9;

  double ratio(const std::array<Reals, 3>& factors, std::size_t level) const {
    return ratios_[0] * factors[0][level] + ratios_[1] * factors[1][level] +
           ratios_[2] * factors[2][level];
  }

  std::optional<double> exit_in(const Block& block, double arrival, double deadline) {
    const double elapsed = std::max(arrival - block.start, 0.0), period = block.period();
    double cycle = std::min(std::floor(elapsed / period), block.repeats - 1);
    const double phase = elapsed - cycle * period;
    std::size_t step = interval_of(block.edges, phase);
    if (const auto wait = exit_in_step(block, step, phase))
      return std::max(arrival, block.start * just_after) + *wait;
    if (block.steps() == 1 && block.repeats == 1)
      return {};

    find_speeds(block);
    ++step;
    if (const double rest = grown(block, step, block.steps()); rest < left_) {
      left_ -= rest;
      const double whole = grown(block, 0, block.steps()), remaining = block.repeats - cycle - 1;
      if (whole * remaining < left_) {
        left_ -= whole * remaining;
        return {};
      }
      const double skipped = std::clamp(std::floor(left_ / whole), 0.0, remaining - 1);
      left_ = std::max(left_ - skipped * whole, left_ * 1e-16);
      cycle += skipped + 1;
      step = 0;
    }
    const double cycle_start = block.start + cycle * period;
    if (cycle_start > deadline)
      return never;
    std::size_t low = step, high = block.steps();
    while (high - low > 1) {
      const std::size_t middle = (low + high) / 2;
      (grown(block, step, middle) < left_ ? low : high) = middle;
    }
    left_ -= grown(block, step, low);
    const double wait = exit_in_step(block, low, block.edges[low])
                            .value_or(block.edges[low + 1] - block.edges[low]);
    return (cycle_start + block.edges[low]) * just_after + wait;
  }

  /// The wait from `phase` to the exit, if that is within the step. If not, less is left to cross.
  std::optional<double> exit_in_step(const Block& block, std::size_t step, double phase) {
    const double first = ratio(block.from, block.level(step)), pace = block.paces[step];
    const double last = ratio(block.to, block.level(step));
    const double span = std::max(block.edges[step + 1] - phase, 0.0);
    if (std::abs(last - first) < least_ramp) {
      const double speed = pace * growth_.speed(first);
      if (speed >= never * pace)
        return 0;
      if (speed * span >= left_ && speed > 0)
        return left_ / speed;
      left_ -= speed * span;
      return {};
    }
    work_ += 10;
    const double slope = (last - first) / (block.edges[step + 1] - block.edges[step]);
    const double now = last - slope * span;
    if (now >= 1)
      return 0;
    const double integral = growth_.integral(now);
    const double growth = (growth_.integral(last) - integral) * pace / slope;
    if (growth >= left_) {
      const double then = growth_.ratio_with_integral(integral + left_ * slope / pace);
      return std::clamp((then - now) / slope, 0.0, span);
    }
    if (last >= 1)
      return (1 - now) / slope;
    left_ -= growth;
    return {};
  }

  /// The mean speed at each level.
  void find_speeds(const Block& block) {
    speeds_.resize(block.width());
    for (std::size_t level = 0; level < speeds_.size(); ++level)
      speeds_[level] = ratio(block.from, level);
    growth_.to_speeds(speeds_);
    work_ += 4 + static_cast<double>(speeds_.size()) * (block.ramps ? 8 : 0.4);
    for (std::size_t level = 0; block.ramps && level < speeds_.size(); ++level) {
      const double first = ratio(block.from, level), last = ratio(block.to, level);
      if (std::max(first, last) >= 1)
        speeds_[level] = never;
      else if (std::abs(last - first) >= least_ramp)
        speeds_[level] = (growth_.integral(last) - growth_.integral(first)) / (last - first);
    }
  }

  double grown(const Block& block, std::size_t from_step, std::size_t to_step) {
    const double* before = &block.time_before[from_step * block.width()];
    const double* after = &block.time_before[to_step * block.width()];
    double sum = 0;
    for (std::size_t level = 0; level < speeds_.size(); ++level)
      sum += speeds_[level] * (after[level] - before[level]);
    work_ += 0.5 + static_cast<double>(speeds_.size()) * 0.02;
    return sum;
  }

  Growth growth_;
  std::vector<Block> blocks_;
  Loads ratios_{};
  Reals speeds_;
  double left_ = 0, work_ = 0;
};

struct Problem {
  Toughness toughness;
  Path path;
  Service service;

  explicit Problem(std::istream& input) : toughness(input), path(input), service(input) {}
};

} // namespace reference

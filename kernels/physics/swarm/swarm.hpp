#pragma once

#include "fissura/physics/swarm/guided_grain.hpp"

namespace fissura::swarm {

/// Some dozens of weighted cracks that go along the path together. Whenever their prospects have
/// grown too unequal, the hopeless make way for copies of the hopeful, so that the guide's errors
/// add up along the path and do not multiply (sequential Monte Carlo; Del Moral, 2004). The mean
/// weight of those that fail within the window is an unbiased estimate of its probability, and one
/// swarm is independent of another.
class Swarm {
public:
  FISSURA_INLINE Swarm(const SwarmTables& tables, const Launch& launch, std::int32_t offset)
      : tables_(tables), stream_{launch.seed, tables.channel,
                                 static_cast<std::uint32_t>(launch.first),
                                 static_cast<std::uint32_t>(launch.first >> 32)},
        offset_(offset) {}

  /// `add(cell, amount)` takes its sums, as `WeightCells` lays them out.
  template <class Add> FISSURA_INLINE void fly(Add&& add) {
    constexpr double most_stages = 48;
    const double stride = larger(1.0, static_cast<std::int32_t>(tables_.end / most_stages) * 1.0);
    start();
    for (double goal = stride; goal < tables_.end; goal += stride) {
      move_to(goal);
      even_out();
    }
    move_to(tables_.end);
    tally(add);
  }

private:
  FISSURA_INLINE GrainDraws next_draws() {
    const Four<std::int32_t> words = random_block(stream_, offset_, block_++);
    return {static_cast<std::uint32_t>(words.a), static_cast<std::uint32_t>(words.b),
            static_cast<std::uint32_t>(words.c), static_cast<std::uint32_t>(words.d)};
  }

  /// One block of Philox shifts a lattice that the tips share. Each tip's draws are uniform, and
  /// together they are spread evenly. The strides are the fractions of the golden ratio and of the
  /// roots of 2, 3 and 7.
  FISSURA_INLINE static void step_along_lattice(GrainDraws& draws) {
    draws = {draws.choice + 0x9E3779B9U, draws.toughness + 0xBB67AE85U, draws.length + 0x6A09E667U,
             draws.band + 0xA54FF53BU};
  }

  FISSURA_INLINE void start() {
    const Table<Start>& starts = tables_.starts;
    GrainDraws draws = next_draws();
    for (std::int32_t index = 0; index < tables_.size; ++index) {
      const Start& own = starts[last_where(
          starts.size, [&](std::int32_t at) { return starts[at].threshold <= draws.choice >> 1; })];
      const double position = own.edge < tables_.end - 1e-9 ? own.edge : tables_.end;
      const std::int32_t column = last_where(tables_.columns.size, [&](std::int32_t at) {
        return tables_.columns[at].start <= position;
      });
      tips_[index] = {position, own.log_weight, {}, column};
      step_along_lattice(draws);
    }
  }

  FISSURA_CALLED void move_to(double goal) {
    for (bool is_short = true; is_short;) {
      is_short = false;
      GrainDraws draws = next_draws();
      for (std::int32_t index = 0; index < tables_.size; ++index) {
        if (Tip& tip = tips_[index]; tip.is_alive() && tip.position < goal) {
          GuidedGrain(tables_, tip, work_).cross_with(draws);
          step_along_lattice(draws);
          is_short = is_short || tip.position < goal;
        }
      }
    }
  }

  /// Each tip's weight times its chance of failing, over the largest. Returns the number alive.
  FISSURA_INLINE std::int32_t find_prospects() {
    std::int32_t alive = 0;
    double best = -boundless;
    for (std::int32_t index = 0; index < tables_.size; ++index) {
      const Tip& tip = tips_[index];
      prospects_[index] = -boundless;
      if (tip.is_alive()) {
        prospects_[index] =
            tip.log_weight + log_chance(tables_, tip.column, tip.position, tip.moment);
        best = larger(best, prospects_[index]);
        ++alive;
      }
    }
    for (std::int32_t index = 0; index < tables_.size; ++index) {
      prospects_[index] = exp_of(prospects_[index] - best);
    }
    work_ += alive;
    return alive;
  }

  /// Systematic resampling (Kitagawa, 1996), once the effective number of tips has fallen.
  FISSURA_INLINE void even_out() {
    constexpr double least_effective_share = 0.6;
    constexpr double even_share = 0.05; // Of the copies, in case the guide errs.
    const std::int32_t alive = find_prospects();
    double sum = 0;
    double squares = 0;
    for (std::int32_t index = 0; index < tables_.size; ++index) {
      sum += prospects_[index];
      squares += prospects_[index] * prospects_[index];
    }
    if (alive == 0 || sum * sum >= least_effective_share * tables_.size * squares) {
      return;
    }
    double due = uniform_of(next_draws().choice);
    std::int32_t placed = 0;
    for (std::int32_t index = 0; index < tables_.size; ++index) {
      if (Tip tip = tips_[index]; tip.is_alive()) {
        const double copies =
            tables_.size * ((1 - even_share) * prospects_[index] / sum + even_share / alive);
        tip.log_weight -= log_of(copies);
        for (due += copies; due >= 1 && placed < tables_.size; due -= 1) {
          spare_[placed++] = tip;
        }
      }
    }
    for (std::int32_t index = 0; index < tables_.size; ++index) {
      tips_[index] = index < placed ? spare_[index] : Tip{};
    }
  }

  template <class Add> FISSURA_INLINE void tally(Add&& add) {
    const Table<Moment>& checkpoints = tables_.checkpoints;
    double by_checkpoint[most_checkpoints] = {};
    std::uint64_t failures = 0;
    for (std::int32_t index = 0; index < tables_.size; ++index) {
      if (const Tip& tip = tips_[index]; tip.is_alive()) {
        const std::int32_t first = last_where(checkpoints.size, [&](std::int32_t at) {
          return is_after(tables_.history, tip.moment, checkpoints[at - 1]);
        });
        by_checkpoint[first] += exp_of(tip.log_weight) / tables_.size;
        ++failures;
      }
    }
    add(WeightCells::work, static_cast<std::uint64_t>(work_));
    add(WeightCells::failures, failures);
    double weight = 0;
    for (std::int32_t checkpoint = 0; checkpoint < checkpoints.size; ++checkpoint) {
      weight += by_checkpoint[checkpoint];
      add_weight(add, checkpoint, weight);
    }
  }

  template <class Add>
  FISSURA_INLINE static void add_weight(Add&& add, std::int32_t checkpoint, double weight) {
    const std::int64_t bits = bits_of(weight);
    const std::int64_t octave =
        (bits >> mantissa_bits) - exponent_bias - WeightCells::lowest_octave;
    if (octave < 0) {
      return;
    }
    constexpr std::uint64_t one = std::uint64_t{1} << mantissa_bits;
    constexpr int dropped = mantissa_bits - WeightCells::fraction_bits;
    const std::uint64_t mantissa = one + (static_cast<std::uint64_t>(bits) & (one - 1));
    const std::uint64_t fixed = ((mantissa >> (dropped - 1)) + 1) >> 1;
    const std::int32_t cell = WeightCells::sum(
        checkpoint,
        static_cast<std::int32_t>(smaller<std::int64_t>(octave, WeightCells::octaves - 1)));
    add(cell, fixed);
    add(cell + 1, fixed * fixed);
  }

  const SwarmTables& tables_;
  Stream stream_;
  std::int32_t offset_;
  std::int32_t block_ = 0;
  std::int64_t work_ = 0;
  Tip tips_[largest_swarm];
  Tip spare_[largest_swarm];
  double prospects_[largest_swarm];
};

} // namespace fissura::swarm

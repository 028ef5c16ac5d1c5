#include "timeline.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

namespace fissura {
namespace {

using Stage = Timeline::Stage;
using Stages = std::vector<Stage>;

/// The chain takes a cycle at about the cost of four repeats, and its last one apart.
constexpr std::int64_t worth_a_cycle = 5;
/// The most stages that the chain takes, and so the longest cycle that is sought.
constexpr std::size_t most_stages = 48;

void add_stage(Stages& stages, const Stage& stage) {
  if (!stages.empty() && stages.back().factor == stage.factor) {
    stages.back().duration += stage.duration;
  } else if (stage.factor > 0) {
    stages.push_back(stage);
  }
}

/// Collects stages. Cycles are sought among them, and not among the steps, since steps that differ
/// can come to the same stages.
class TimelineWriter {
public:
  void add(const Stage& stage) { add_stage(pending_, stage); }

  void add_cycle(const Stages& cycle, std::int64_t repeats) {
    if (cycle.size() == 1 && repeats > 0) {
      add({cycle[0].duration * static_cast<double>(repeats), cycle[0].factor});
      return;
    }
    if (repeats >= worth_a_cycle && !cycle.empty()) {
      flush();
      timeline_.blocks.push_back({cycle, repeats - 1});
      repeats = 1;
    }
    for (; repeats > 0 && !cycle.empty(); --repeats) {
      std::ranges::for_each(cycle, [&](const Stage& stage) { add(stage); });
    }
  }

  void mark_test() {
    flush();
    timeline_.tested = timeline_.blocks.size();
  }

  Timeline finish() {
    flush();
    return std::move(timeline_);
  }

private:
  void flush() {
    for (std::size_t first = 0; first < pending_.size();) {
      const Repetition found = longest_repetition(std::span<const Stage>(pending_), first,
                                                  {worth_a_cycle, most_stages}, std::equal_to());
      const std::span<const Stage> stages = std::span(pending_).subspan(first, found.period);
      // The last repeat of a cycle is left, to be written out.
      const std::size_t repeats = std::max<std::size_t>(found.whole_repeats() - 1, 1);
      timeline_.blocks.push_back(
          {{stages.begin(), stages.end()}, static_cast<std::int64_t>(repeats)});
      first += repeats * stages.size();
    }
    pending_.clear();
  }

  Timeline timeline_;
  Stages pending_;
};

/// At most `most` stages, each made by `join` from a stretch of neighbours. One without end is
/// kept.
template <class Join> Stages joined(std::span<const Stage> stages, std::size_t most, Join&& join) {
  const std::size_t size =
      stages.size() - (!stages.empty() && std::isinf(stages.back().duration) ? 1 : 0);
  Stages fewer;
  for (std::size_t part = 0; part < most; ++part) {
    const std::size_t first = part * size / most;
    if (const std::size_t count = (part + 1) * size / most - first; count > 0) {
      add_stage(fewer, join(stages.subspan(first, count)));
    }
  }
  std::ranges::for_each(stages.subspan(size), [&](const Stage& stage) { add_stage(fewer, stage); });
  return fewer;
}

/// A proof test that is short enough stays as it is, and marked.
template <class Join> Timeline coarsened(const Timeline& timeline, Join&& join) {
  constexpr std::size_t parts = 4;
  const auto cycles = std::ranges::count_if(
      timeline.blocks, [](const Timeline::Block& block) { return block.repeats > 1; });
  TimelineWriter writer;
  Stages pending;
  const auto flush = [&] {
    writer.add_cycle(joined(std::exchange(pending, {}), 2 * parts, join), 1);
  };
  for (std::size_t index = 0; index < timeline.blocks.size(); ++index) {
    const Timeline::Block& block = timeline.blocks[index];
    if (block.repeats > 1 && cycles == 1) {
      flush();
      writer.add_cycle(joined(block.stages, parts, join), block.repeats);
    } else if (block.repeats > 1) {
      const Stage whole = join(block.stages);
      pending.push_back({whole.duration * static_cast<double>(block.repeats), whole.factor});
    } else {
      pending.push_back(block.stages[0]);
    }
    if (index + 1 == timeline.tested && timeline.tested <= parts &&
        std::ranges::all_of(std::span(timeline.blocks).first(index + 1),
                            [](const Timeline::Block& own) { return own.repeats == 1; })) {
      flush();
      writer.mark_test();
    }
  }
  flush();
  return writer.finish();
}

double duration_of(std::span<const Stage> stages, double least_factor) {
  double sum = 0;
  for (const Stage& stage : stages) {
    sum += stage.factor >= least_factor ? stage.duration : 0;
  }
  return sum;
}

} // namespace

std::size_t Timeline::stages() const {
  std::size_t count = 0;
  for (const Block& block : blocks) {
    count += block.stages.size();
  }
  return count;
}

double Timeline::highest() const {
  double factor = 0;
  for (const Block& block : blocks) {
    factor = std::max(factor, std::ranges::max(block.stages, {}, &Stage::factor).factor);
  }
  return factor;
}

double Timeline::time_at_or_above(double factor) const {
  double time = 0;
  for (const Block& block : blocks) {
    time += static_cast<double>(block.repeats) * duration_of(block.stages, factor);
  }
  return time;
}

std::optional<Stage> Timeline::steady() const {
  const double factor = highest();
  const bool is_steady = std::ranges::all_of(blocks, [&](const Block& block) {
    return block.stages.size() == 1 && block.stages[0].factor == factor;
  });
  return is_steady ? std::optional(Stage{time_at_or_above(0), factor}) : std::nullopt;
}

bool Timeline::is_solvable() const {
  std::size_t cost = 0;
  for (const Block& block : blocks) {
    cost += block.stages.size() * (block.repeats > 1 ? 4 : 1);
  }
  return cost <= most_stages;
}

Timeline timeline_of(const LoadHistory& history, double time, std::optional<std::size_t> tested) {
  const auto stage_of = [](const ServiceStep& step) {
    return Stage{step.duration * step.pace, step.factor};
  };
  TimelineWriter writer;
  history.walk(time, [&](const LoadHistory::Passage& passage) {
    if (passage.repeats > 1) {
      Stages cycle;
      for (const ServiceStep& step : passage.steps) {
        add_stage(cycle, stage_of(step));
      }
      writer.add_cycle(cycle, static_cast<std::int64_t>(passage.repeats));
      return;
    }
    for (std::size_t index = 0; index < passage.steps.size(); ++index) {
      writer.add(stage_of(passage.steps[index]));
      if (passage.first + index == tested) {
        writer.mark_test();
      }
    }
  });
  return writer.finish();
}

Timeline harsher(const Timeline& timeline) {
  return coarsened(timeline, [](std::span<const Stage> stages) {
    return Stage{duration_of(stages, 0), std::ranges::max(stages, {}, &Stage::factor).factor};
  });
}

Timeline milder(const Timeline& timeline, double share) {
  return coarsened(timeline, [&](std::span<const Stage> stages) {
    Stages sorted(stages.begin(), stages.end());
    std::ranges::sort(sorted, std::greater(), &Stage::factor);
    double left = share * duration_of(stages, 0);
    const auto reached = std::find_if(sorted.begin(), sorted.end() - 1, [&](const Stage& stage) {
      return (left -= stage.duration) <= 0;
    });
    return Stage{duration_of(stages, reached->factor), reached->factor};
  });
}

} // namespace fissura

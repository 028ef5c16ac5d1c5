#include "simpler_timelines.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <span>
#include <utility>

namespace fissura {
namespace {

using Stages = TimelineWriter::Stages;
using StageSpan = std::span<const Timeline::Stage>;

/// One stage that lasts as long as all of these, and has their highest or lowest K in every grain.
Timeline::Stage envelope(StageSpan stages, StageLoad::Shape shape, const TermsOfCrack& terms) {
  FactorRange range;
  double duration = 0;
  for (const Timeline::Stage& stage : stages) {
    range.include(stage.load.factors);
    duration += stage.duration;
  }
  // Where a load never changes sign, one end of its range serves all grains.
  for (std::size_t load = 0; load < limits::loads; ++load) {
    const bool is_positive = terms.range.low[load] >= 0;
    if (is_positive || terms.range.high[load] <= 0) {
      const bool takes_high = is_positive == (shape == StageLoad::Shape::highest);
      range.low[load] = range.high[load] = takes_high ? range.high[load] : range.low[load];
    }
  }
  return {duration,
          {{range.low, range.high}, range.low == range.high ? StageLoad::Shape::linear : shape}};
}

double rank_of(const Timeline::Stage& stage, const TermsOfCrack& terms) {
  return stage.load.k(terms.typical).lowest();
}

/// From the highest load down. A ramp among few stages is cut into parts first, so that its top
/// can count without its foot.
Stages ranked(StageSpan stages, const TermsOfCrack& terms) {
  constexpr std::size_t few_stages = 64;
  constexpr int parts_of_ramp = 16;
  Stages cut;
  for (const Timeline::Stage& stage : stages) {
    if (!stage.load.ramps() || stages.size() > few_stages) {
      cut.push_back(stage);
      continue;
    }
    const StepFactors& factors = stage.load.factors;
    for (int part = 0; part < parts_of_ramp; ++part) {
      const double width = 1.0 / parts_of_ramp;
      cut.push_back(
          {stage.duration * width, {{factors.at(part * width), factors.at((part + 1) * width)}}});
    }
  }
  std::ranges::stable_sort(cut, std::greater(),
                           [&](const Timeline::Stage& stage) { return rank_of(stage, terms); });
  return cut;
}

/// Of ranked stages, those at or above a rank, at their lowest.
Timeline::Stage held_at(StageSpan stages, double rank, const TermsOfCrack& terms) {
  const auto below = std::ranges::find_if(
      stages, [&](const Timeline::Stage& stage) { return rank_of(stage, terms) < rank; });
  return envelope({stages.begin(), below}, StageLoad::Shape::lowest, terms);
}

/// Each stage once, with all the time that is spent in it.
Stages all_stages(const Timeline& timeline) {
  Stages stages;
  for (const Timeline::Block& block : timeline.blocks) {
    for (const Timeline::Stage& stage : block.stages) {
      stages.push_back({stage.duration * static_cast<double>(block.repeats), stage.load});
    }
  }
  return stages;
}

/// At most `most` stages, each made by `join` from a stretch of neighbours. One without end is
/// kept.
template <class Join> Stages joined(StageSpan stages, std::size_t most, Join&& join) {
  const std::size_t size =
      stages.size() - (!stages.empty() && std::isinf(stages.back().duration) ? 1 : 0);
  Stages fewer;
  for (std::size_t part = 0; part < most; ++part) {
    const std::size_t first = part * size / most;
    if (const std::size_t count = (part + 1) * size / most - first; count > 0) {
      fewer.push_back(join(stages.subspan(first, count)));
    }
  }
  fewer.insert(fewer.end(), stages.begin() + static_cast<std::ptrdiff_t>(size), stages.end());
  return fewer;
}

/// A proof test that is short enough stays as it is, and marked.
template <class Join> Timeline coarsened(const Timeline& timeline, Join&& join) {
  constexpr std::size_t parts = 4;
  const auto is_cycle = [](const Timeline::Block& block) { return block.repeats > 1; };
  std::span<const Timeline::Block> blocks = timeline.blocks;
  TimelineWriter writer(timeline.terms);
  if (timeline.tested <= parts && std::ranges::none_of(blocks.first(timeline.tested), is_cycle)) {
    for (const Timeline::Block& block : blocks.first(timeline.tested)) {
      writer.add(block.stages[0]);
    }
    writer.mark_test();
    blocks = blocks.subspan(timeline.tested);
  }
  const auto cycles = std::ranges::count_if(blocks, is_cycle);
  Stages pending;
  const auto flush = [&] {
    writer.add_cycle(joined(std::exchange(pending, {}), 2 * parts, join), 1);
  };
  for (const Timeline::Block& block : blocks) {
    if (is_cycle(block) && cycles == 1) {
      flush();
      writer.add_cycle(joined(block.stages, parts, join), block.repeats);
    } else if (is_cycle(block)) {
      const Timeline::Stage whole = join(block.stages);
      pending.push_back({whole.duration * static_cast<double>(block.repeats), whole.load});
    } else {
      pending.push_back(block.stages[0]);
    }
  }
  flush();
  return writer.finish();
}

} // namespace

Timeline harsher(const Timeline& timeline) {
  return coarsened(timeline, [&](StageSpan stages) {
    return envelope(stages, StageLoad::Shape::highest, timeline.terms);
  });
}

Timeline milder(const Timeline& timeline, double share) {
  return coarsened(timeline, [&](StageSpan stages) {
    const Stages sorted = ranked(stages, timeline.terms);
    double left = share * envelope(sorted, StageLoad::Shape::lowest, timeline.terms).duration;
    const auto reached =
        std::find_if(sorted.begin(), sorted.end() - 1,
                     [&](const Timeline::Stage& stage) { return (left -= stage.duration) <= 0; });
    return held_at(sorted, rank_of(*reached, timeline.terms), timeline.terms);
  });
}

Timeline::Stage harshest_stage(const Timeline& timeline) {
  return envelope(all_stages(timeline), StageLoad::Shape::highest, timeline.terms);
}

std::vector<Timeline::Stage> milder_stages(const Timeline& timeline) {
  const TermsOfCrack& terms = timeline.terms;
  const Stages sorted = ranked(all_stages(timeline), terms);
  const std::set ranks{rank_of(sorted.front(), terms), rank_of(sorted.back(), terms),
                       rank_of(timeline.blocks.back().stages[0], terms)};
  Stages stages;
  for (const double rank : ranks) {
    stages.push_back(held_at(sorted, rank, terms));
  }
  return stages;
}

} // namespace fissura

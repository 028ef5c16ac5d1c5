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

} // namespace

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

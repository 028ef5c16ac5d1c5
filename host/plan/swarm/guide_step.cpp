#include "guide_step.hpp"

#include <algorithm>
#include <cmath>

#include "pieces.hpp"

namespace fissura::swarm {

GuideStep::GuideStep(const SwarmCrack& crack, const SwarmTables& tables, const Slices& slices,
                     double from, double to, const GuideColumn& next, const GuideBands& bands,
                     std::int64_t& work)
    : crack_(crack), tables_(tables), slices_(slices), cells_(std::max(to - from, 1.0)),
      next_(next), bands_(bands), work_(work) {
  const double middle = from + std::floor((cells_ - 1) / 2);
  cell_ = typical_grain(tables, middle, std::min(middle + 1, to));
  tables_.bands = view_of(bands.bands);
  // An atom lands in a band for a comb of arrivals, most of whose teeth the nodes would miss.
  tables_.toughness = view_of(crack.shared().spread_toughness());
  if (const double end = middle + cell_.length; has_poisson_grains(tables) && end < tables.end) {
    find_slopes(grain_between(tables, end, std::min(end + cell_.length, tables.end)));
  }
}

GuideColumn::Reading GuideStep::read_next(const Moment& exit) {
  constexpr std::int64_t work_of_reading = 2;
  work_ += work_of_reading;
  return next_.read(lateness(tables_, phase_of(tables_, exit), time_of(tables_.history, exit)));
}

void GuideStep::find_slopes(const Grain& ahead) {
  constexpr double steepest = 4;
  if (std::ranges::equal(ahead.terms.of, cell_.terms.of)) {
    return;
  }
  for (int phase = tables_.has_test ? 0 : 1; phase < 2; ++phase) {
    const Moment from = phase == 1 && tables_.has_test ? Moment{tables_.opens.row + 1} : Moment{};
    const Moment& until = phase == 0 ? tables_.opens : tables_.closes;
    for (const double toughness : slices_.middles) {
      const auto log_reach = [&](const Grain& grain) {
        return std::log(1 / boundless + advance(tables_.growth, tables_.history,
                                                over_toughness(grain.terms, toughness), boundless,
                                                from, until, work_)
                                            .distance);
      };
      // A grain that stops or breaks at once there is dealt with there.
      constexpr double jump = 300;
      const double rise = log_reach(ahead) - log_reach(cell_);
      slopes_[phase].push_back(
          std::abs(rise) > jump ? 0 : std::clamp(rise / cell_.length, -steepest, steepest));
    }
  }
}

// A Poisson grain feels its least K all along, so one that goes on up or down a slope takes longer
// than its cells would. The loss is worked out for its mean further length.
void GuideStep::charge_for_slope(std::size_t slice, const Moment& arrival,
                                 const Progress& progress) {
  constexpr double greatest_loss = 6;
  constexpr double greatest_ageing = 40;
  constexpr double variance_over_square = 0.7; // Of the further length, which the loss shortens.
  Outcome& outcome = outcomes_[slice];
  const std::vector<double>& slopes = slopes_[phase_of(tables_, arrival)];
  if (slopes.empty() || slopes[slice] * outcome.further * outcome.duration == 0) {
    return;
  }
  const double slope = slopes[slice];
  const double longer = slope > 0 ? slope * outcome.further * mean_growth(-slope * cell_.length)
                                  : std::expm1(std::min(-slope * outcome.further, greatest_loss));
  const Progress more = cross(tables_, {cell_.terms, longer * cell_.length}, slices_.middles[slice],
                              progress.moment, work_);
  const double later = more.crossed ? read_next(more.moment).log_chance : log_of_none;
  const double loss = std::clamp(outcome.log_chance - later, -1.0, greatest_loss);
  outcome.plain_going_on *= exp_of(-loss);
  outcome.aimed_going_on *= exp_of(-loss);
  outcome.ageing = std::clamp(loss / (cell_.length * outcome.further), 0.0, greatest_ageing);
  outcome.further /= 1 + variance_over_square * std::max(loss, 0.0);
}

// A step of many cells follows one, from when the tip would usually come to the last of them, and
// takes the others to change the chance as that one does.
GuideNode GuideStep::node_at(double late) {
  const int phase = GuideNode{late}.phase();
  Moment arrival = moment_of(crack_, tables_, late);
  double late_at_next = late;
  if (cells_ > 1) {
    constexpr double most_of_time_left = 0.5;
    const double left = tables_.phases[phase].length * std::exp(phase * lateness_after_test - late);
    const double share =
        std::min(cells_ * next_.read(late).before->slowness / left, most_of_time_left);
    const double last = phase * lateness_after_test - std::log(closest_share);
    late_at_next = std::min(late - std::log1p(-share), last);
    arrival = moment_of(crack_, tables_, std::min(late - std::log1p(share / cells_ - share), last));
  }
  GuideNode node = one_cell(arrival);
  node.lateness = late;
  if (cells_ > 1 && node.is_alive()) {
    // A gain comes from failures that begin in the cell, which add up and do not multiply.
    const double gain = node.log_chance - next_.read(late_at_next).log_chance;
    node.log_chance +=
        gain <= 0 ? (cells_ - 1) * gain : std::log1p((cells_ - 1) * -std::expm1(-gain));
    node.log_chance = std::clamp(node.log_chance, log_of_none, 0.0);
  }
  return node;
}

/// Up to a toughness. Returns the logarithm of the best chance.
double GuideStep::follow_slices(const Moment& arrival, double highest_odds) {
  const double start = time_of(tables_.history, arrival);
  double best = log_of_none;
  for (std::size_t slice = 0; slice < outcomes_.size() && slices_.odds[slice] < highest_odds;
       ++slice) {
    Outcome& outcome = outcomes_[slice];
    const Slice& own = slices_.slices[slice];
    double toughness = slices_.middles[slice];
    outcome.share = 1;
    if (slices_.odds[slice + 1] > highest_odds) {
      const double mass = chance_between(slices_.odds[slice], highest_odds);
      outcome.share = mass / own.mass;
      toughness = curve_at(tables_.toughness,
                           std::log((own.below + mass / 2) / (own.above + own.mass - mass / 2)));
    }
    const Progress progress = cross(tables_, cell_, toughness, arrival, work_);
    if (!progress.crossed) {
      break;
    }
    const GuideColumn::Reading reading = read_next(progress.moment);
    outcome.log_chance = reading.log_chance;
    outcome.duration = time_of(tables_.history, progress.moment) - start;
    outcome.aimed_going_on = reading.blend(slice, &SliceChance::aimed);
    outcome.plain_going_on =
        std::max(reading.blend(slice, &SliceChance::ratio) - outcome.aimed_going_on, 0.0);
    outcome.further = reading.blend(slice, &SliceChance::length);
    charge_for_slope(slice, arrival, progress);
    best = std::max(best, reading.log_chance);
  }
  return best;
}

void GuideStep::add_bands(const Aim& aim, double log_unit) {
  const double unit = std::exp(bands_.log_unit - log_unit);
  std::size_t slice = 0;
  for (std::int32_t band = aim.first; band < aim.end; ++band) {
    for (double low = aim.odds[band]; low < aim.odds[band + 1] && slice < outcomes_.size();) {
      const double high = std::min(aim.odds[band + 1], slices_.odds[slice + 1]);
      if (high > low) {
        const double part = chance_between(low, high) / slices_.slices[slice].mass *
                            bands_.bands[band].worth * unit;
        outcomes_[slice].aimed += part;
        outcomes_[slice].aimed_going_on += part * bands_.nodes[band]->slices[slice].ratio;
        low = high;
      }
      slice += high < aim.odds[band + 1] ? 1 : 0;
    }
  }
}

/// A Poisson grain that is too tough for the whole cell may be short enough to cross.
void GuideStep::follow_short_grains(const Moment& arrival, std::size_t first) {
  constexpr double shortest = 1e-3;
  const Moment& until = phase_of(tables_, arrival) == 0 ? tables_.opens : tables_.closes;
  for (std::size_t slice = first; slice < outcomes_.size(); ++slice) {
    const Loads ratios = over_toughness(cell_.terms, slices_.middles[slice]);
    outcomes_[slice].reach =
        advance(tables_.growth, tables_.history, ratios, cell_.length, arrival, until, work_)
            .distance;
    if (outcomes_[slice].reach < shortest * cell_.length) {
      break;
    }
  }
}

// A Poisson grain may end anywhere in the cell. The chance from there is taken to go geometrically
// from that at the cell's start, which is the unknown, to that at its end. That is exact both where
// time has one price throughout, and where grains are either quick or fatal. `others` is what the
// unknown gets from the grains that are aimed or go on.
void GuideStep::end_within_cell(double log_unit, double others) {
  constexpr double fall_within_reach = 3;
  constexpr int most_steps = 8;
  constexpr double tolerance = 1e-4;
  const double width = cell_.length;
  const double unended = std::exp(-width);
  const auto excess_at = [&](double log_chance) {
    const double chance = exp_of(log_chance);
    double sum = others;
    double fall = 0;
    for (std::size_t slice = 0; slice < outcomes_.size(); ++slice) {
      Outcome& outcome = outcomes_[slice];
      if (outcome.plain > 0) {
        fall = log_chance + width - (outcome.log_chance - log_unit);
        const double drop = outcome.share * chance - unended * outcome.plain;
        outcome.ending =
            width * (std::abs(fall) < series_limit ? outcome.share * chance : drop / fall);
      } else if (outcome.reach > 0 && outcome.reach < boundless) {
        fall = std::max(fall, width + fall_within_reach * width / outcome.reach);
        outcome.ending = width * chance / fall;
      }
      sum += slices_.slices[slice].mass * outcome.ending;
    }
    return std::log(sum) - log_chance;
  };
  double log_chance = std::log(others / unended);
  double excess = excess_at(log_chance);
  double slope = -1;
  for (int step = 0; step < most_steps && std::abs(excess) > tolerance; ++step) {
    const double move = -excess / slope;
    const double next = excess_at(log_chance += move);
    slope = std::clamp((next - excess) / move, -1.0, -0.1);
    excess = next;
  }
}

void GuideStep::find_slowness(GuideNode& node) const {
  constexpr double widest_spread = 4;
  const auto duration_at = [&](double share) {
    double total = 0;
    for (std::size_t slice = 0; slice < outcomes_.size(); ++slice) {
      total += slices_.slices[slice].mass * outcomes_[slice].plain;
    }
    double left = share * total;
    std::size_t slice = 0;
    for (; slice + 1 < outcomes_.size(); ++slice) {
      left -= slices_.slices[slice].mass * outcomes_[slice].plain;
      if (left <= 0) {
        break;
      }
    }
    return outcomes_[slice].duration;
  };
  node.slowness = duration_at(0.5) / cell_.length;
  node.is_alike = duration_at(0.75) < widest_spread * duration_at(0.25);
}

GuideNode GuideStep::one_cell(const Moment& arrival) {
  const std::size_t count = slices_.slices.size();
  outcomes_.assign(count, {});
  Aim aim;
  const bool aims = phase_of(tables_, arrival) == 0;
  if (aims) {
    aim.find(tables_, {.bands = tables_.bands.size}, cell_, arrival, work_);
  }
  const double log_unit = std::max(follow_slices(arrival, aims ? aim.odds[aim.first] : boundless),
                                   aims ? bands_.log_unit : log_of_none);
  for (Outcome& outcome : outcomes_) {
    outcome.plain = outcome.log_chance > log_of_none
                        ? outcome.share * exp_of(outcome.log_chance - log_unit)
                        : 0;
    outcome.ending = outcome.plain;
    outcome.plain_going_on *= outcome.plain;
    outcome.aimed_going_on *= outcome.plain;
  }
  if (aims) {
    add_bands(aim, log_unit);
  }

  const double goes_on = has_poisson_grains(tables_) ? std::exp(-cell_.length) : 0;
  const double ends = 1 - goes_on;
  double others = 0;
  std::size_t crossed = 0;
  for (std::size_t slice = 0; slice < count && goes_on > 0; ++slice) {
    const Outcome& outcome = outcomes_[slice];
    others += slices_.slices[slice].mass *
              (ends * outcome.aimed + goes_on * (outcome.plain_going_on + outcome.aimed_going_on));
    crossed = outcome.plain > 0 ? slice + 1 : crossed;
  }
  if (others > 1 / boundless) {
    follow_short_grains(arrival, crossed);
    end_within_cell(log_unit, others);
  }
  GuideNode node{.slices = std::vector<SliceChance>(count)};
  double total = 0;
  double all_aimed = 0;
  double aimed_here = 0;
  for (std::size_t slice = 0; slice < count; ++slice) {
    const Outcome& outcome = outcomes_[slice];
    const double mass = slices_.slices[slice].mass;
    const double aimed = ends * outcome.aimed + goes_on * outcome.aimed_going_on;
    const double whole = aimed + outcome.ending + goes_on * outcome.plain_going_on;
    const double going_on = goes_on * (outcome.plain_going_on + outcome.aimed_going_on);
    const double further = whole > 0 ? outcome.further * going_on / whole : 0;
    node.slices[slice] = {whole, aimed, cell_.length + further, outcome.duration / cell_.length,
                          outcome.ageing};
    total += mass * whole;
    all_aimed += mass * aimed;
    aimed_here += mass * outcome.aimed;
  }
  if (total > 1 / boundless) {
    for (SliceChance& slice : node.slices) {
      slice.ratio /= total;
      slice.aimed /= total;
    }
    node.log_chance = std::max(log_unit + std::log(total), log_of_none);
    node.aimed_hazard = all_aimed > 0 ? aimed_here / all_aimed : 1;
    find_slowness(node);
  }
  return node;
}

std::optional<double> GuideStep::lateness_of_weak_catch() {
  constexpr double sliver = 1e-12; // Of a grain, which is left to cross after the test.
  constexpr double last_share = 1e-6;
  const Grain all_but_crossed{cell_.terms, sliver};
  const double odds =
      LimitSearch(tables_, all_but_crossed, {tables_.opens.row + 1}).next(tables_.closes, work_) -
      1;
  const Moment near_end{tables_.opens.row, 0, tables_.opens.elapsed * (1 - last_share)};
  const double crossing = cell_.length * last_share * tables_.opens.elapsed /
                          reach(tables_, cell_, odds, near_end, tables_.opens, work_);
  const double share = crossing / tables_.phases[0].length;
  return share > closest_share && share < 1 ? std::optional(-std::log(share)) : std::nullopt;
}

} // namespace fissura::swarm

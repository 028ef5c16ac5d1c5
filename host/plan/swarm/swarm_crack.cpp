#include "swarm_crack.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/base/kinds.hpp"
#include "fissura/model/loaded_crack.hpp"
#include "fissura/model/ramp_growth.hpp"
#include "fissura/physics/swarm/grains.hpp"
#include "fissura/plan/plan_tables.hpp"
#include "pieces.hpp"
#include "swarm_history.hpp"
#include "toughness_curve.hpp"

namespace fissura::swarm {
namespace {

static_assert(most_loads == limits::loads);

/// Keeps the swarms' draws apart from those of the walkers, whose channels are their cracks.
constexpr std::uint32_t first_channel = 1U << 20;

SpeedLaw speed_law_of(GrowthLaw law) {
  switch (law) {
  case GrowthLaw::evans_wiederhorn:
    return SpeedLaw::evans_wiederhorn;
  case GrowthLaw::power:
    return SpeedLaw::power;
  case GrowthLaw::table:
    return SpeedLaw::table;
  }
  unknown_kind();
}

std::vector<Piece> log_speeds_of(const Growth& growth, double grain_size) {
  std::vector<Piece> pieces;
  double from = growth.arrest_ratio();
  const auto log_speed_of = [&](double ratio) {
    return std::log(growth.tabulated_speed(ratio) / grain_size);
  };
  const auto go_on_to = [&](double to) {
    if (to > from && to <= 1) {
      const double slope = (log_speed_of(to) - log_speed_of(from)) / (to - from);
      pieces.push_back({from, log_speed_of(from), slope, 0, 0});
      from = to;
    }
  };
  std::ranges::for_each(growth.ratios, go_on_to);
  go_on_to(1);
  pieces.push_back({1, log_speed_of(1), 0, 0, 0});
  return pieces;
}

} // namespace

SwarmScenario::SwarmScenario(const Scenario& scenario) : scenario_(scenario), history_(scenario) {
  const ToughnessLaw law = scenario.material.toughness_law();
  has_atoms_ = law.has_atoms();
  toughness_ = toughness_curve(law);
  spread_toughness_ = has_atoms_ ? spread_atoms(toughness_) : toughness_;
  tabulate_growth();
}

SwarmScenario::~SwarmScenario() = default;

void SwarmScenario::tabulate_growth() {
  const Growth& growth = scenario_.material.growth;
  const double grain_size = scenario_.material.grain_size;
  if (growth.is_tabulated()) {
    log_speeds_ = log_speeds_of(growth, grain_size);
  }
  if (history_.has_ramps()) {
    constexpr double tolerance = 2e-7;
    const RampGrowth ramps(growth);
    log_integrals_ =
        fit_pieces([&](double z) { return ramps.log_integral(z) - std::log(grain_size); },
                   ramps.lowest_z(), ramps.highest_z(), tolerance);
  }
  growth_ = {speed_law_of(growth.law), growth.exponent,      std::log(growth.velocity / grain_size),
             growth.arrest_ratio(),    view_of(log_speeds_), view_of(log_integrals_)};
}

SwarmTables SwarmScenario::tables_for(const Crack& crack) const {
  std::vector<std::string> names;
  for (const AddedLoad& load : crack.loads) {
    names.push_back(load.name);
  }
  const std::scoped_lock lock(mutex_);
  std::unique_ptr<SwarmHistory>& history = histories_[names];
  if (!history) {
    history = std::make_unique<SwarmHistory>(history_, crack, growth_);
  }
  return {.growth = growth_, .history = history->tables(), .toughness = view_of(toughness_)};
}

SwarmCrack::SwarmCrack(const SwarmScenario& shared, std::size_t crack)
    : shared_(shared), crack_(shared.scenario().cracks[crack]),
      grains_(cut_grains(crack_, shared.scenario().material.grain_size)),
      tables_(shared.tables_for(crack_)) {
  const Material& material = shared.scenario().material;
  tables_.channel = first_channel + static_cast<std::uint32_t>(crack);
  tables_.end = static_cast<double>(grains_.count() - 1) + grains_.last_size / grains_.size;
  if (material.grain_lengths == GrainLengths::poisson) {
    tables_.path_unit = curve_at(tables_.toughness, 0);
    PathTables path = build_path(crack_, material.grain_size, tables_.path_unit);
    path_ = std::move(path.pieces);
    path_terms_ = std::move(path.terms);
  } else {
    for (std::size_t grain = 0; grain < grains_.count(); ++grain) {
      const PerLoad terms = grains_.terms(grain);
      terms_.push_back({{terms[0], terms[1], terms[2], terms[3]}});
    }
  }
  tables_.terms = view_of(terms_);
  tables_.path = view_of(path_);
  tables_.path_terms = view_of(path_terms_);
}

Moment SwarmCrack::moment_at(double time) const {
  const ServiceMoment moment = shared_.history().moment(time);
  return {static_cast<std::int32_t>(moment.step), static_cast<std::int32_t>(moment.repeat),
          moment.elapsed};
}

SwarmTables SwarmCrack::tables_for(const Window& window) const {
  SwarmTables tables = tables_;
  const double start = window.opens.value_or(0);
  tables.has_test = window.opens.has_value();
  tables.opens = moment_at(start);
  tables.closes = moment_at(window.closes);
  double length = window.closes - start;
  if (std::isinf(length)) { // Time is of no account in the last step, so the guide ends within it.
    length = 2 * (shared_.history().starts().back() - start);
  }
  constexpr double instant = 1e-30;
  tables.phases[0] = {0, std::max(start, instant)};
  tables.phases[1] = {start, std::max(length, instant)};
  return tables;
}

/// No part of a grain's place feels more than these terms would give. That is known for a Poisson
/// grain only if no factor is negative.
std::optional<Loads> SwarmCrack::harshest_terms(std::size_t grain) const {
  if (!terms_.empty()) {
    return terms_[grain];
  }
  if (!crack_.loads.empty() || shared_.history().has_reversals()) {
    return std::nullopt;
  }
  return Loads{{LoadedCrack(crack_).largest(grains_.edges[grain], grains_.edges[grain + 1])}};
}

/// The grain that holds the tip at the end of a test is tougher than its K then. A Poisson grain
/// may feel less than its place allows, but all its loads are then less in proportion.
bool SwarmCrack::is_still_after_test(const SwarmTables& tables, double weakest) const {
  std::int64_t work = 0;
  const auto moves = [&](std::size_t grain, double toughness) {
    return cross(tables, {harshest_terms(grain).value_or(Loads{}), 1}, toughness,
                 {tables.opens.row + 1}, work)
               .distance > 0;
  };
  const Loads& last_factors = tables.history.rows[tables.opens.row].to;
  const auto none_moves_from = [&](double over_k) {
    for (std::size_t grain = 0; grain < grains_.count(); ++grain) {
      const double k = sum_of(last_factors, harshest_terms(grain).value_or(Loads{}));
      if (moves(grain, std::max(weakest, k * over_k))) {
        return false;
      }
    }
    return true;
  };
  // If the slowest grains that move would all be crossed within the test, it is one that does not.
  constexpr double just_over = 1 + 1e-14;
  const Row& test = tables.history.rows[tables.opens.row];
  const double slowest = std::exp(log_speed(tables.growth, tables.growth.threshold)) * test.pace;
  const bool is_arrested = !test.ramps && slowest * test.duration > tables.end + 1;
  return !moves(grains_.count() - 1, weakest) ||
         none_moves_from(is_arrested ? 1 / tables.growth.threshold : just_over);
}

bool SwarmCrack::cannot_fail(const Window& window) const {
  constexpr double length_margin = 1 - 1e-3; // For the curves of long records.
  if (!harshest_terms(0)) {
    return false;
  }
  const SwarmTables tables = tables_for(window);
  const ToughnessLaw law = shared_.scenario().material.toughness_law();
  double weakest = law.quantile({0, 1});
  if (law.tails(std::nextafter(weakest, 0.0)).below > 0) {
    weakest = 0;
  }
  if (tables.has_test && is_still_after_test(tables, weakest)) {
    return true;
  }
  std::int64_t work = 0;
  // No crack is quicker than the one that starts furthest on.
  std::size_t edge = grains_.count();
  while (grains_.start_chance(edge) == 0) {
    --edge;
  }
  Progress progress{.crossed = true};
  for (; edge < grains_.count() && progress.crossed; ++edge) {
    const Grain grain{harshest_terms(edge).value_or(Loads{}),
                      length_margin * grains_.length(edge) / grains_.size};
    progress = cross(tables, grain, weakest, progress.moment, work);
  }
  return !progress.crossed;
}

} // namespace fissura::swarm

#include "swarm_plan.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "advice.hpp"
#include "fissura/base/progress.hpp"
#include "guide_step.hpp"
#include "pieces.hpp"
#include "toughness_curve.hpp"

namespace fissura::swarm {
namespace {

/// From the end of the path back to its start. A step holds several grains only where there are too
/// many to take singly, K changes by at most `change` across it, and many more lie ahead.
std::vector<double> edges_at_most(const Grains& grains, double end, std::size_t widest,
                                  double change) {
  constexpr std::size_t least_steps_ahead = 16;
  std::vector<double> edges{end};
  for (std::size_t edge = grains.count(); edge > 0;) {
    const std::size_t most = std::min(widest, (grains.count() - edge) / least_steps_ahead);
    const double k = grains.k[--edge];
    for (std::size_t width = 1;
         width < most && edge > 0 && std::abs(grains.k[edge - 1] - k) <= change * k; ++width) {
      --edge;
    }
    edges.push_back(static_cast<double>(edge));
  }
  return edges;
}

/// Where the columns start, from the last back. A short path of Poisson grains gets several to a
/// grain size.
std::vector<double> column_starts(const Grains& grains, const SwarmTables& tables, double most) {
  constexpr double fine_cells = 64;
  constexpr double most_to_a_grain = 8;
  if (has_poisson_grains(tables) && tables.end < fine_cells) {
    const double count =
        std::clamp(std::ceil(most_to_a_grain * tables.end), most_to_a_grain, fine_cells);
    std::vector<double> starts;
    for (int cell = static_cast<int>(count); cell >= 0; --cell) {
      starts.push_back(tables.end * (cell / count));
    }
    return starts;
  }
  const auto widest = static_cast<std::size_t>(std::ceil(tables.end / most));
  constexpr double near_the_end = 16 * 16; // More than the narrow steps there.
  for (double change = 0.004;; change *= 2) {
    std::vector<double> edges = edges_at_most(grains, tables.end, widest, change);
    if (static_cast<double>(edges.size()) <= 2 * most + near_the_end || change > 1) {
      return edges;
    }
  }
}

/// At the end of the path, where a crack has failed within the window unless the test is still on.
GuideColumn last_column(const SwarmTables& tables, std::size_t slices) {
  const double last = -std::log(closest_share);
  const std::vector<double> latenesses[2] = {{0, 0.3, 0.7, 1.4, 2.3, 4.6, 7, 10, 13, 17, 22, last},
                                             {0, 0.3, 0.7, 1.4, 3, 7, 14, last}};
  std::vector<GuideNode> nodes;
  for (int phase = tables.has_test ? 0 : 1; phase < 2; ++phase) {
    const bool takes_time = tables.phases[phase].length >= limits::shortest_time;
    for (const double late :
         std::span(latenesses[phase]).first(takes_time ? latenesses[phase].size() : 1)) {
      nodes.push_back({phase * lateness_after_test + late, true, phase == 0 ? log_of_none : 0,
                       std::vector(slices, SliceChance{1})});
    }
  }
  return {std::move(nodes), {}, {}, 0};
}

/// A small share of the time that is left, or of the row if that is shorter.
double resolution_at(const SwarmCrack& crack, const SwarmTables& tables, double late) {
  constexpr double share = 2e-4;
  constexpr double finest = 1e-11;
  const int phase = GuideNode{late}.phase();
  const double left = tables.phases[phase].length * std::exp(phase * lateness_after_test - late);
  const double row = tables.history.rows[moment_of(crack, tables, late).row].duration;
  return std::max(share * std::min(1.0, 50 * row / left), finest);
}

} // namespace

SwarmPlan::SwarmPlan(const SwarmCrack& crack, const Window& window, const GuideSize& size)
    : crack_(crack), size_(size), tables_(crack.tables_for(window)),
      slices_(cut_slices(crack, tables_, size.slices, work_)) {
  tables_.slices = view_of(slices_.slices);
  set_checkpoints({});
  write_guide(column_starts(crack.grains(), tables_, size.columns));
  add_starts();
}

void SwarmPlan::set_checkpoints(std::span<const double> times) {
  checkpoints_.clear();
  for (const double time : times) {
    checkpoints_.push_back(crack_.moment_at(time));
  }
  checkpoints_.push_back(tables_.closes);
  tables_.checkpoints = view_of(checkpoints_);
}

double SwarmPlan::neglected() const {
  constexpr double margin = 20;
  return slices_.odds[1] < lowest_odds + margin ? (tables_.end + 1) * std::exp(lowest_odds) : 0;
}

/// Where the column before one starts. A cell of Poisson grains is cut finer near the end of the
/// path, and where a slope of K keeps the grains short.
double SwarmPlan::start_before(const GuideColumn& next, double end, double boundary) const {
  constexpr double finest_at_end = 1.0 / 64;
  constexpr double share_of_rest = 0.5;
  constexpr double share_of_grain = 0.4;
  const double finest = std::max(0.1, tables_.end / (1.5 * size_.columns));
  const double width = end - boundary;
  if (!has_poisson_grains(tables_) || width > 1) {
    return boundary;
  }
  double ageing = 1 / boundless;
  for (int phase = 0; phase < 2; ++phase) {
    double mean = 0;
    const GuideNode* front = next.front(phase);
    for (std::size_t slice = 0; front != nullptr && slice < slices_.slices.size(); ++slice) {
      mean += slices_.slices[slice].mass * front->slices[slice].ratio * front->slices[slice].ageing;
    }
    ageing = std::max(ageing, mean);
  }
  const double wanted = std::min(std::max(share_of_grain / std::sqrt(ageing), finest),
                                 std::max(share_of_rest * (tables_.end - end), finest_at_end));
  const double parts = std::round(width / wanted);
  return parts > 1 ? end - width / parts : boundary;
}

GuideColumn SwarmPlan::column_before(const GuideColumn& next, const GuideBands& bands,
                                     double start) {
  // The chance changes most over the last few columns, so those may add more nodes.
  constexpr std::size_t last_few = 4;
  constexpr int added_at_first = 48;
  constexpr int added_later = 20;
  GuideStep step(crack_, tables_, slices_, start, columns_.back().start, next, bands, work_);
  std::vector<GuideNode> nodes;
  for (const GuideNode* kept : next.worth_keeping()) {
    nodes.push_back(step.node_at(kept->lateness));
    nodes.back().is_fixed = kept->is_fixed;
  }
  if (tables_.has_test && next.front(0) == nullptr) {
    const double late = step.lateness_of_weak_catch().value_or(0);
    if (const auto place = std::ranges::lower_bound(nodes, late, {}, &GuideNode::lateness);
        place->lateness != late) {
      nodes.insert(place, step.node_at(late));
    }
  }
  return {std::move(nodes), [&](double late) { return step.node_at(late); },
          [&](double late) { return resolution_at(crack_, tables_, late); },
          columns_.size() <= last_few ? added_at_first : added_later};
}

void SwarmPlan::write_guide(const std::vector<double>& boundaries) {
  GuideColumn next = last_column(tables_, slices_.slices.size());
  GuideBands bands = find_bands(crack_, tables_, next);
  add_column(tables_.end, next, bands);
  for (const double boundary : boundaries) {
    while (columns_.back().start > boundary) {
      check_in();
      const double start = start_before(next, columns_.back().start, boundary);
      next = column_before(next, bands, start);
      bands = find_bands(crack_, tables_, next);
      add_column(start, next, bands);
    }
  }
  std::ranges::reverse(columns_);
  tables_.columns = view_of(columns_);
  tables_.nodes = view_of(nodes_);
  tables_.advice = view_of(advice_);
  tables_.goings = view_of(goings_);
  tables_.bands = view_of(bands_);
}

void SwarmPlan::add_column(double start, const GuideColumn& column, const GuideBands& bands) {
  const auto count = [](const auto& items) { return static_cast<std::int32_t>(items.size()); };
  columns_.push_back({start,
                      count(nodes_),
                      count(column.nodes()),
                      count(column.nodes_of(0)),
                      count(bands_),
                      count(bands.bands),
                      {column.slowness(0), column.slowness(1)}});
  for (const GuideNode& node : column.nodes()) {
    const Phase& phase = tables_.phases[node.phase()];
    const double share = -std::expm1(node.phase() * lateness_after_test - node.lateness);
    nodes_.push_back(
        {node.lateness, phase.start + share * phase.length, node.log_chance, node.aimed_hazard});
  }
  bands_.insert(bands_.end(), bands.bands.begin(), bands.bands.end());
  // The guide knows just whether an atom can be crossed, but only roughly where a limit lies.
  const Caution caution{crack_.shared().has_atoms() ? 0.05 : 0.25, 0.15 / (tables_.end + 1)};
  add_advice(column, slices_.slices, caution, advice_);
  if (has_poisson_grains(tables_)) {
    add_goings(column, goings_);
  }
}

// A start is drawn as often as it leads to failure, and a few are drawn evenly.
void SwarmPlan::add_starts() {
  constexpr double even_share = 0.03;
  const Grains& grains = crack_.grains();
  std::vector<double> weights;
  std::int32_t column = 0;
  for (std::size_t edge = 0; edge <= grains.count(); ++edge) {
    const bool is_lost_at_once = edge == grains.count() && tables_.has_test;
    if (const double chance = grains.start_chance(edge); chance > 0) {
      const double position = std::min(static_cast<double>(edge), tables_.end);
      column = column_at(tables_, column, position);
      weights.push_back(chance * std::exp(log_chance(tables_, column, position, {})));
      starts_.push_back(
          {0, static_cast<std::int32_t>(edge), is_lost_at_once ? -boundless : std::log(chance)});
    }
  }
  rough_chance_ = std::reduce(weights.begin(), weights.end());
  for (double& weight : weights) {
    weight = (rough_chance_ > 0 ? weight / rough_chance_ : 0) +
             even_share / static_cast<double>(weights.size());
  }
  std::vector<std::uint32_t> thresholds;
  add_thresholds(weights, thresholds);
  thresholds.push_back(whole_chance);
  for (std::size_t index = 0; index < starts_.size(); ++index) {
    starts_[index].threshold = thresholds[index];
    starts_[index].log_weight -=
        std::log(static_cast<double>(thresholds[index + 1] - thresholds[index]) / whole_chance);
  }
  tables_.starts = view_of(starts_);
}

} // namespace fissura::swarm

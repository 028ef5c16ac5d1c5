#include <algorithm>
#include <cmath>
#include <numbers>

#include "fissura/physics/hazard_jump.hpp"
#include "plan_tables.hpp"

namespace fissura {
namespace {

constexpr std::uint64_t always = ~std::uint64_t{0};

/// The 64-bit threshold below which a draw falls with probability `chance`.
std::uint64_t threshold(double chance, double complement) {
  if (chance <= complement) {
    return static_cast<std::uint64_t>(std::round(std::ldexp(std::clamp(chance, 0.0, 0.75), 64)));
  }
  return always - threshold(complement, 1);
}

std::int32_t first_word(std::uint64_t limit) {
  return limit == 0 ? -1 : static_cast<std::int32_t>(limit >> 33);
}

/// No draw has a hazard above 64 bits, so 65 is certainty.
Fixed128 hazard_of(Tails at_once) {
  const double bits = at_once.above < 0.5 ? -std::log1p(-at_once.above) / std::numbers::ln2
                                          : std::min(65.0, -std::log2(at_once.below));
  const double whole = std::floor(bits);
  return {static_cast<std::uint64_t>(whole),
          static_cast<std::uint64_t>(std::ldexp(bits - whole, 64))};
}

} // namespace

float kernel_k(double k, double unit) {
  return static_cast<float>(std::clamp(k / unit, -1e12, 1e12));
}

GrainTables build_grain_tables(const Scenario& scenario, const Grains& grains,
                               const ToughnessLaw& law, Walk walk, double unit) {
  const Growth& growth = scenario.material.growth;
  const std::size_t count = grains.count();
  const bool steady = walk == Walk::grain || walk == Walk::event;
  const bool leaps = walk == Walk::leap || walk == Walk::leap_service;
  const double factor = steady || walk == Walk::leap ? scenario.service[0].factor : 1;
  const double endurance_ratio = growth.crossable_ratio(grains.size, infinity);

  double lowest_factor = 1e30;
  for (const ServiceStep& step : scenario.service) {
    lowest_factor = step.factor > 0 ? std::min(lowest_factor, step.factor) : lowest_factor;
  }

  GrainTables tables;
  tables.records.resize(count + 1, GrainRecord{1, 0, -1, largest_word, 0, 0, 1, 0});
  tables.thresholds.resize(steady ? count : 0);
  tables.slow_words.resize(walk != Walk::event && !leaps ? count / 4 * 4 + 4 : 0, -1);
  tables.hazards.resize(walk == Walk::event ? count + 1 : 0, Fixed128{0, 0});
  bool reachable = true;
  for (std::size_t grain = 0; grain < count && reachable; ++grain) {
    const double k = grains.k[grain] * factor;
    GrainRecord& record = tables.records[grain];
    record.k = kernel_k(k, unit);
    record.log_time = static_cast<float>(std::log2(grains.length(grain) / growth.velocity));
    if (leaps) {
      continue;
    }
    if (!steady) {
      // The margin covers the rounding of the walker's own comparison, which alone decides.
      const Tails weak = law.tails(k * lowest_factor * (1 - 1e-5));
      tables.slow_words[grain] = static_cast<std::int32_t>(
          std::min<double>(std::ldexp(weak.above * 1.0001, 31) + 1, largest_word));
      continue;
    }
    const Tails at_once = law.tails(k);
    const Tails ever = law.tails(k * endurance_ratio);
    GrainThresholds& limits = tables.thresholds[grain];
    if (walk == Walk::grain) {
      limits = {threshold(ever.above, ever.below), threshold(at_once.above, at_once.below)};
      tables.slow_words[grain] = first_word(limits.slow);
      record.slow_word = first_word(limits.slow);
    } else {
      const double slow =
          at_once.above < 0.5 ? at_once.above - ever.above : ever.below - at_once.below;
      const double resists = std::max(at_once.above, 1e-300);
      limits = {threshold(ever.above / resists, slow / resists), always};
      record.tail_scale = static_cast<float>(std::max(at_once.above, 1e-24));
      record.head_offset = static_cast<float>(std::max(at_once.below, 1e-24));
      tables.hazards[grain + 1] = hazard_of(at_once);
    }
    record.arrest_word = first_word(limits.arrest);
    reachable = ever.below > 0;
  }
  for (std::size_t edge = 1; edge < tables.hazards.size(); ++edge) {
    tables.hazards[edge] = tables.hazards[edge] + tables.hazards[edge - 1];
  }
  return tables;
}

std::vector<GuideCell> build_guide(GrainTables& grains, CrackTables& tables) {
  std::vector<GrainRecord>& records = grains.records;
  // A coarse draw adds at most 12 bits to the total.
  const double span = static_cast<double>(grains.hazards.back().whole) + 14;
  const int scale_bits = std::ilogb(0x1.fp30 / span);
  tables.hazard_scale = std::ldexp(1.0F, scale_bits);
  // One unit each for the truncation of the start, the jump and the edge.
  tables.hazard_margin = 3 + static_cast<std::int32_t>(coarse_hazard_error * tables.hazard_scale);
  for (std::size_t grain = 0; grain < records.size(); ++grain) {
    const Fixed128 hazard = grains.hazards[grain];
    records[grain].hazard_start = static_cast<std::int32_t>(
        (hazard.whole << scale_bits) | (hazard.fraction >> 1 >> (63 - scale_bits)));
    records[grain].hazard_end = largest_word;
    if (grain > 0) {
      records[grain - 1].hazard_end = records[grain].hazard_start;
    }
  }

  const double units = std::ldexp(span, scale_bits);
  const double wanted_cells = std::max(1024.0, static_cast<double>(records.size()) / 4);
  tables.guide_shift = std::ilogb(units / wanted_cells);
  const double cell_width = std::ldexp(1.0, tables.guide_shift);
  std::vector<GuideCell> guide;
  std::size_t first = 0;
  for (std::size_t index = 0; static_cast<double>(index) * cell_width <= units; ++index) {
    const double start = static_cast<double>(index) * cell_width;
    while (records[first].hazard_end <= start) {
      ++first;
    }
    std::size_t last = first;
    while (last + 1 < records.size() && records[last].hazard_end < start + cell_width) {
      ++last;
    }
    // The line passes through the first and last edges in the cell.
    const auto edges = static_cast<double>(last - first);
    const double first_edge = records[first].hazard_end - start;
    const double spread = std::max(1.0, records[last].hazard_start - start - first_edge);
    const double slope = edges > 1 ? (edges - 1) / spread : 1 / cell_width;
    guide.push_back({static_cast<std::int32_t>(first), static_cast<float>(1 - slope * first_edge),
                     static_cast<float>(slope), static_cast<float>(edges)});
  }
  return guide;
}

} // namespace fissura

// What the kernels need to know of each grain. With F the CDF of toughness, a grain is slow with
// the chance `1 - F(K)`, and arrests the crack with `1 - F(K/μ)`. A small draw means a tough grain,
// so each chance is an integer limit below which a draw must fall.
//
// `grain` compares a draw with those limits. `event` jumps to the next slow grain by the cumulative
// hazard `-Σ log2 F(K_i)`, as hazard_jump.hpp says, so its chances are those given a slow grain.
// Under service steps K changes, and a limit only lets the walker skip grains that are surely weak.
// So it does among correlated grains, where it is a limit on the normal score.
// `leap` has tables of its own, and takes only K and the length from here.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numbers>

#include "fissura/base/progress.hpp"
#include "fissura/physics/grain_draws.hpp"
#include "fissura/physics/hazard_jump.hpp"
#include "plan_tables.hpp"

namespace fissura {
namespace {

constexpr std::uint64_t always = ~std::uint64_t{0};

constexpr int draw_bits = 64;
constexpr int first_word_bits = 31; ///< Those of a draw that the hot loops look at.

/// The 64-bit threshold below which a draw falls with probability `chance`. It is found from the
/// smaller of the two, which has the digits.
std::uint64_t threshold(double chance, double complement) {
  if (chance <= complement) {
    // The chance is at most a half, but for rounding. Any cap between that and 1 stops an overflow.
    constexpr double cap = 0.75;
    return static_cast<std::uint64_t>(
        std::round(std::ldexp(std::clamp(chance, 0.0, cap), draw_bits)));
  }
  return always - threshold(complement, 1);
}

/// A draw whose first bits are above this is surely not below the limit; -1 if none can be.
std::int32_t first_word(std::uint64_t limit) {
  return limit == 0 ? -1 : static_cast<std::int32_t>(limit >> (draw_bits - first_word_bits));
}

/// The kernels' toughness is within 4e-7 of the quantile, at a chance within 5e-7 of the draw.
constexpr double margin_on_k = 1 - 1e-5;

/// A draw whose first bits are above this gives a grain that surely breaks at once under `k`. The
/// margins cover the rounding of the walker's own comparison, which alone decides.
std::int32_t surely_weak_word(const ToughnessLaw& law, double k) {
  constexpr double margin_on_chance = 1.0001;
  const double slow = law.tails(k * margin_on_k).above * margin_on_chance;
  return static_cast<std::int32_t>(
      std::min<double>(std::ldexp(slow, first_word_bits) + 1, largest_word));
}

/// The same for the rank of a normal score.
std::int32_t surely_weak_rank(const ToughnessLaw& law, double k) {
  constexpr double margin_on_score = 1e-4; // Far more than the rounding of a rank or of its tails.
  const double score = normal_score(law.tails(k * margin_on_k)) - margin_on_score;
  if (score < -furthest_score) {
    return largest_word;
  }
  return rank_of_score(static_cast<float>(score));
}

/// `-log2 F(K)`, in bits.
Fixed128 hazard_of(Tails at_once) {
  constexpr double certainty = draw_bits + 1; // No draw has a hazard above its number of bits.
  const double bits = at_once.above < 0.5 ? -std::log1p(-at_once.above) / std::numbers::ln2
                                          : std::min(certainty, -std::log2(at_once.below));
  const double whole = std::floor(bits);
  return {static_cast<std::uint64_t>(whole),
          static_cast<std::uint64_t>(std::ldexp(bits - whole, draw_bits))};
}

/// The threshold of arrest for a grain that is known not to break at once.
std::uint64_t arrest_given_slow(Tails at_once, Tails ever) {
  constexpr double least_divisor = 1e-300;
  // From the smaller tails, which have the digits.
  const double creeps =
      at_once.above < 0.5 ? at_once.above - ever.above : ever.below - at_once.below;
  const double resists = std::max(at_once.above, least_divisor);
  return threshold(ever.above / resists, creeps / resists);
}

/// Positive in single precision. The floor is far below 2^-64 = 5e-20, the least that a draw tells.
float kernel_chance(double chance) {
  constexpr double least_chance = 1e-24;
  return static_cast<float>(std::max(chance, least_chance));
}

} // namespace

float kernel_k(double k, double unit) {
  return static_cast<float>(std::clamp(k / unit, -largest_kernel_k, largest_kernel_k));
}

GrainTables build_grain_tables(const Growth& growth, const LoadHistory& history, const Crack& crack,
                               const Grains& grains, const ToughnessLaw& law, Walk walk,
                               double unit) {
  const std::size_t count = grains.count();
  const bool steady = walk == Walk::grain || walk == Walk::event;
  const bool leaps = is_leap(walk);
  // Where the load changes, the walker applies each step's factor itself.
  const bool has_one_load = steady || walk == Walk::leap || walk == Walk::correlated;
  const double endurance_ratio = growth.crossable_ratio(grains.size, infinity);
  const double lowest_factor = history.lowest_factor();
  // The walker skips no grain in a step that starts with a main factor of 0 or less.
  FactorRange skipping;
  for (const ServiceStep& step : history.steps()) {
    if (is_summed(walk) && !leaps && step.factor > 0) {
      skipping.include(factors_on(crack, step));
    }
  }
  const auto least_k = [&](std::size_t grain) {
    const bool has_range = skipping.low[0] < infinity;
    return has_range ? std::max(0.0, skipping.lowest(grains.terms(grain)))
                     : grains.k_under(grain, std::max(0.0, lowest_factor));
  };

  GrainTables tables;
  // This stays for failure, and for the grains beyond one that surely arrests the crack.
  constexpr GrainRecord blank{
      .k = 1, .arrest_word = -1, .slow_word = largest_word, .tail_scale = 1};
  tables.records.resize(count + 1, blank);
  tables.thresholds.resize(steady ? count : 0);
  constexpr std::size_t block = 4; // Words are read as they are drawn, a Philox block at a time.
  tables.slow_words.resize(walk != Walk::event && !leaps ? (count / block + 1) * block : 0, -1);
  tables.hazards.resize(walk == Walk::event ? count + 1 : 0, Fixed128{0, 0});
  bool reachable = true;
  for (std::size_t grain = 0; grain < count && reachable; ++grain) {
    check_in();
    const double k =
        has_one_load ? grains.k_under(grain, history.steps()[0].factor) : grains.k[grain];
    GrainRecord& record = tables.records[grain];
    record.k = kernel_k(k, unit);
    record.log_time = static_cast<float>(std::log2(grains.length(grain) / growth.velocity));
    if (leaps) {
      continue;
    }
    if (!steady) {
      tables.slow_words[grain] = is_correlated(walk) ? surely_weak_rank(law, least_k(grain))
                                                     : surely_weak_word(law, least_k(grain));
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
      limits = {arrest_given_slow(at_once, ever), always};
      record.tail_scale = kernel_chance(at_once.above);
      record.head_offset = kernel_chance(at_once.below);
      tables.hazards[grain + 1] = hazard_of(at_once);
    }
    record.arrest_word = first_word(limits.arrest);
    reachable = ever.below > 0 || !grains.starts.empty();
  }
  for (std::size_t edge = 1; edge < tables.hazards.size(); ++edge) {
    tables.hazards[edge] = tables.hazards[edge] + tables.hazards[edge - 1];
  }
  return tables;
}

/// Hazards are scaled by a power of two to fill a 32-bit integer. The guide cuts that range into
/// equal cells, each with a line that guesses the grain from the hazard. The kernel checks it.
std::vector<GuideCell> build_guide(GrainTables& grains, CrackTables& tables) {
  std::vector<GrainRecord>& records = grains.records;
  // A coarse draw is at least 2^19/2^31, so it adds at most 12 bits to the total. One more is for
  // the total's fraction, and one is spare.
  constexpr double bits_past_total = 14;
  const double span = static_cast<double>(grains.hazards.back().whole) + bits_past_total;
  constexpr double most_units = 0x1.fp30; // 31/32 of 2^31, which leaves room to add the margin.
  const int scale_bits = std::ilogb(most_units / span);
  tables.hazard_scale = std::ldexp(1.0F, scale_bits);
  // One unit each for the truncation of the start, the jump and the edge.
  constexpr std::int32_t truncations = 3;
  tables.hazard_margin =
      truncations + static_cast<std::int32_t>(coarse_hazard_error * tables.hazard_scale);
  for (std::size_t grain = 0; grain < records.size(); ++grain) {
    const Fixed128 hazard = grains.hazards[grain];
    // Two shifts, since one of 64 bits would be undefined.
    records[grain].hazard_start = static_cast<std::int32_t>(
        (hazard.whole << scale_bits) | (hazard.fraction >> 1 >> (63 - scale_bits)));
    records[grain].hazard_end = largest_word;
    if (grain > 0) {
      records[grain - 1].hazard_end = records[grain].hazard_start;
    }
  }

  const double units = std::ldexp(span, scale_bits);
  // Chosen, not derived. They trade wrong guesses against memory, and change no count.
  constexpr double fewest_cells = 1024;
  constexpr double grains_per_cell = 4;
  const double wanted_cells =
      std::max(fewest_cells, static_cast<double>(records.size()) / grains_per_cell);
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
    // The line passes through the first and last edges in the cell. For one, any slope will do.
    const auto edges = static_cast<double>(last - first);
    const double first_edge = records[first].hazard_end - start;
    const double spread = std::max(1.0, records[last].hazard_start - start - first_edge);
    const double slope = edges > 1 ? (edges - 1) / spread : 1 / cell_width;
    guide.push_back({static_cast<std::int32_t>(first), static_cast<float>(1 - slope * first_edge),
                     static_cast<float>(slope), static_cast<float>(edges)});
  }
  return guide;
}

std::vector<GrainColumns> build_grain_columns(const std::vector<GrainRecord>& records) {
  if (records.size() > GrainColumns::rows) {
    return {};
  }
  GrainColumns columns{};
  const auto record = [&](std::size_t row) {
    return row < records.size() ? records[row] : GrainRecord{.hazard_start = largest_word};
  };
  for (std::size_t row = 0; row < GrainColumns::rows; ++row) {
    const auto words =
        std::bit_cast<std::array<std::int32_t, std::size(columns.of_word)>>(record(row));
    for (std::size_t word = 0; word < words.size(); ++word) {
      columns.of_word[word][row] = words[word];
    }
  }
  // The items from `first` on cut the rows into so many equal parts, and probe the middle of each.
  for (std::size_t first = 1; first < GrainColumns::rows; first *= 2) {
    const std::size_t width = GrainColumns::rows / first;
    for (std::size_t part = 0; part < first; ++part) {
      columns.search[first + part] = record(part * width + width / 2).hazard_start;
    }
  }
  return {columns};
}

} // namespace fissura

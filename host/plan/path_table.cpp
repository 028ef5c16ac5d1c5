#include <algorithm>
#include <cmath>

#include "cubic_fit.hpp"
#include "fissura/model/loaded_crack.hpp"
#include "plan_tables.hpp"

namespace fissura {
namespace {

using Side = PathPoint::Side;

bool is_indented(const Crack& crack) {
  const auto indents = [](const auto& load) {
    return std::holds_alternative<Indentation>(load.path);
  };
  return indents(crack) || std::ranges::any_of(crack.loads, indents);
}

/// The ends of the pieces, between which one cubic follows each load to 1e-7.
std::vector<double> piece_ends(const Crack& crack) {
  // That holds for x^-1.5 over 4 % of x, and for a line over s while s changes by as much.
  constexpr double widest_ratio = 1.04;
  constexpr double widest_last_ratio = 1.05;
  const std::vector<double> corners = LoadedCrack(crack).corners(crack.start, crack.end);
  std::vector<double> ends;
  for (std::size_t index = 1; index < corners.size(); ++index) {
    const double from = corners[index - 1];
    const double to = corners[index];
    ends.push_back(from);
    while (is_indented(crack) && ends.back() * widest_last_ratio < to) {
      ends.push_back(ends.back() * widest_ratio);
    }
    const double first = toughness_scale_at(crack, {from, Side::after});
    const double last = toughness_scale_at(crack, {to, Side::before});
    double scale = std::min(first, last);
    while (scale * widest_last_ratio < std::max(first, last)) {
      scale *= widest_ratio;
      ends.push_back(std::lerp(from, to, (scale - first) / (last - first)));
    }
  }
  ends.push_back(corners.back());
  std::ranges::sort(ends);
  ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
  return ends;
}

class PathWriter {
public:
  PathWriter(const Crack& crack, double grain_size, double unit)
      : crack_(crack), loaded_(crack), grain_size_(grain_size), unit_(unit) {}

  PathTables take() { return std::move(tables_); }

  /// A jump is a piece of no width, which ends on its far side.
  void add_jump_at(double length) {
    const PathPoint after{length, Side::after};
    if (loaded_.terms({length, Side::before}) != loaded_.terms(after)) {
      add_piece(after, after);
    }
  }

  void add_piece(PathPoint from, PathPoint to) {
    const double position = (to.length - crack_.start) / grain_size_;
    const auto [c0, c1, c2, c3] = fit(from, to, [&](PathPoint point) { return loaded_.at(point); });
    tables_.pieces.push_back({static_cast<std::int32_t>(position),
                              static_cast<float>(position - std::floor(position)), c0, c1, c2, c3,
                              0, 0});
    std::array<LoadValues, 4> by_power{};
    for (std::size_t load = 0; load < crack_.load_count(); ++load) {
      const std::array<float, 4> cubic =
          fit(from, to, [&](PathPoint point) { return loaded_.terms(point)[load]; });
      for (std::size_t power = 0; power < cubic.size(); ++power) {
        by_power[power].of_load[load] = cubic[power];
      }
    }
    tables_.terms.insert(tables_.terms.end(), by_power.begin(), by_power.end());
  }

private:
  /// In the distance back from the end, in grains.
  template <class Function>
  [[nodiscard]] std::array<float, 4> fit(PathPoint from, PathPoint to, Function&& k_at) const {
    const auto k_back = [&](double share) {
      const PathPoint point{std::lerp(to.length, from.length, share),
                            share == 0 ? to.side : from.side};
      return std::clamp(k_at(point) / unit_, -largest_kernel_k, largest_kernel_k);
    };
    const auto [c0, c1, c2, c3] = loaded_.is_straight()
                                      ? std::array{k_back(0), k_back(1) - k_back(0), 0.0, 0.0}
                                      : fit_cubic(k_back);
    constexpr double narrowest = 1e-8;
    const double scale = 1 / std::max((to.length - from.length) / grain_size_, narrowest);
    return {static_cast<float>(c0), static_cast<float>(c1 * scale),
            static_cast<float>(c2 * scale * scale), static_cast<float>(c3 * scale * scale * scale)};
  }

  const Crack& crack_;
  LoadedCrack loaded_;
  double grain_size_, unit_;
  PathTables tables_;
};

} // namespace

PathTables build_path(const Crack& crack, double grain_size, double unit) {
  const std::vector<double> ends = piece_ends(crack);
  PathWriter writer(crack, grain_size, unit);
  for (std::size_t index = 1; index < ends.size(); ++index) {
    if (index > 1) {
      writer.add_jump_at(ends[index - 1]);
    }
    writer.add_piece({ends[index - 1], Side::after}, {ends[index], Side::before});
  }
  return writer.take();
}

std::vector<PathGuide> build_path_guide(CrackTables& tables) {
  // Chosen, not derived. They trade steps of the search against memory, and change no count.
  constexpr std::int32_t cells_per_piece = 16;
  constexpr std::int32_t most_cells = 4096;
  constexpr double rounding = 1 - 0x1p-21; // Of the kernels' position and its product.
  const Table<PathPiece>& path = tables.path;
  const std::int32_t cells = std::min(path.size, most_cells / cells_per_piece) * cells_per_piece;
  tables.guides_per_grain = static_cast<float>(cells) / static_cast<float>(tables.layout.grains);

  std::vector<PathGuide> guide;
  PathGuide reached{};
  std::int32_t falling_from = 0;
  std::int32_t rising_from = 0;
  for (std::int32_t cell = 0; cell < cells; ++cell) {
    const double start = rounding * cell / tables.guides_per_grain;
    for (std::int32_t& piece = reached.piece;
         piece + 1 < path.size && path[piece].end_cell + double{path[piece].end_fraction} < start;
         ++piece) {
      const bool falls = path[piece].k_at_end < reached.k_before;
      (falls ? rising_from : falling_from) = piece;
      reached.k_before = path[piece].k_at_end;
    }
    reached.run_start = std::min(falling_from, rising_from);
    guide.push_back(reached);
  }
  return guide;
}

} // namespace fissura

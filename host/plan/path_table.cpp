#include <algorithm>
#include <cmath>

#include "fissura/model/loaded_crack.hpp"
#include "plan_tables.hpp"

namespace fissura {

std::vector<PathPiece> build_path(const Crack& crack, double grain_size, double unit) {
  const bool curved = std::holds_alternative<Indentation>(crack.path);
  std::vector<double> points = corners(crack.path, crack.start, crack.end);
  if (curved) {
    // A cubic follows x^-1.5 to 1e-7 over 4 % of x.
    points.pop_back();
    while (points.back() * 1.05 < crack.end) {
      points.push_back(points.back() * 1.04);
    }
    points.push_back(crack.end);
  }

  std::vector<PathPiece> pieces;
  for (std::size_t index = 1; index < points.size(); ++index) {
    const double end = points[index];
    const double width = (end - points[index - 1]) / grain_size;
    const auto k_back = [&](double share) {
      const double k = LoadedCrack(crack).at(std::lerp(end, points[index - 1], share));
      return std::clamp(k / unit, -1e12, 1e12);
    };
    const double k0 = k_back(0);
    double c1 = k_back(1) - k0;
    double c2 = 0;
    double c3 = 0;
    if (curved) {
      const double y1 = k_back(1.0 / 3) - k0;
      const double y2 = k_back(2.0 / 3) - k0;
      c3 = 13.5 * (y1 - y2) + 4.5 * c1;
      c2 = 18 * y2 - 22.5 * y1 - 4.5 * c1;
      c1 -= c2 + c3;
    }
    const double position = (end - crack.start) / grain_size;
    const double scale = 1 / std::max(width, 1e-8);
    pieces.push_back({static_cast<std::int32_t>(position),
                      static_cast<float>(position - std::floor(position)), static_cast<float>(k0),
                      static_cast<float>(c1 * scale), static_cast<float>(c2 * scale * scale),
                      static_cast<float>(c3 * scale * scale * scale), 0, 0});
  }
  return pieces;
}

} // namespace fissura

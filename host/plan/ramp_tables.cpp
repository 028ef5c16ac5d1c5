#include <algorithm>
#include <cmath>
#include <numbers>

#include "cubic_fit.hpp"
#include "fissura/model/ramp_growth.hpp"
#include "plan_tables.hpp"

namespace fissura {
namespace {

using std::numbers::ln2;

/// Cubics for a function between two points, in cells that are a power of two wide. The range is
/// narrowed to whole cells, so that none has a corner.
template <class Function>
std::vector<QuantileSegment> even_cubics(double from, double to, EvenCells& cells,
                                         Function&& function) {
  constexpr double most_cells = 4096; // 64 kB, of which a run reads a small part.
  const double per_unit = std::exp2(std::floor(std::log2(most_cells / (to - from))));
  const double first = std::ceil(from * per_unit);
  cells = {static_cast<float>(per_unit), static_cast<float>(first)};
  std::vector<QuantileSegment> cubics(static_cast<std::size_t>(to * per_unit - first));
  for (std::size_t cell = 0; cell < cubics.size(); ++cell) {
    const auto [c0, c1, c2, c3] = fit_cubic(
        [&](double t) { return function((first + static_cast<double>(cell) + t) / per_unit); });
    cubics[cell] = {static_cast<float>(c0), static_cast<float>(c1), static_cast<float>(c2),
                    static_cast<float>(c3)};
  }
  return cubics;
}

} // namespace

RampTables build_ramp_tables(const Growth& growth) {
  // A float cannot tell K/Kc from μ or from 1 beyond this z, nor V from its top within 2^-22 of it.
  constexpr double furthest_z = 24;
  constexpr double nearest_to_top = 22;
  const RampGrowth ramps(growth);
  const double log_velocity = std::log(growth.velocity);
  const auto log_integral = [&](double z) {
    return (ramps.log_integral(z * ln2) - log_velocity) / ln2;
  };
  const double low = std::clamp(ramps.lowest_z() / ln2, -furthest_z, furthest_z - 1);
  const double high = std::clamp(ramps.highest_z() / ln2, 1 - furthest_z, furthest_z);

  RampTables tables;
  tables.integrals = even_cubics(low, high, tables.layout.by_ratio, log_integral);
  tables.layout.top = static_cast<float>(log_integral(high));
  const double top = tables.layout.top;
  tables.ratios = even_cubics(
      log_integral(low), top + nearest_to_top, tables.layout.by_integral, [&](double stretched) {
        const double log_value = stretched - std::log2(1 + std::exp2(stretched - top));
        return ramps.z_of_log_integral(log_value * ln2 + log_velocity) / ln2;
      });
  return tables;
}

} // namespace fissura

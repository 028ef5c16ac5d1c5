#include <algorithm>

#include "fissura/part/weakest_link.hpp"

namespace fissura {
namespace {

constexpr std::size_t view_columns = 96, view_rows = 56;

/// The first and the last cell whose middle lies in a span, or else the one that holds it.
std::pair<std::size_t, std::size_t> cells_between(double low, double high, const Interval& whole,
                                                  std::size_t cells) {
  const auto place = [&](double value) {
    return (value - whole.low) / (whole.high - whole.low) * static_cast<double>(cells);
  };
  const auto cell = [&](double value) {
    return static_cast<std::size_t>(std::clamp(value, 0.0, static_cast<double>(cells - 1)));
  };
  const double middle = place((low + high) / 2);
  return {cell(std::min(place(low) + 0.499, middle)), cell(std::max(place(high) - 0.499, middle))};
}

RiskView view_of(const std::vector<ElementRisk>& elements, const std::array<Interval, 3>& extents,
                 std::size_t across, std::size_t up) {
  RiskView view{across, up, extents[across], extents[up],
                Matrix<double>(view_rows, view_columns, NAN)};
  for (const ElementRisk& element : elements) {
    const double size = element.volume > 0 ? element.volume : std::pow(element.area, 1.5);
    const auto [left, right] =
        cells_between(element.low[across], element.high[across], view.horizontal, view_columns);
    const auto [bottom, top] =
        cells_between(element.low[up], element.high[up], view.vertical, view_rows);
    for (std::size_t row = bottom; size > 0 && row <= top; ++row) {
      for (std::size_t column = left; column <= right; ++column) {
        view.density[row][column] = std::fmax(view.density[row][column], element.risk / size);
      }
    }
  }
  return view;
}

} // namespace

std::vector<RiskView> risk_views(const WeakestLink& result) {
  std::array<Interval, 3> extents;
  extents.fill({HUGE_VAL, -HUGE_VAL});
  for (const ElementRisk& element : result.elements) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (std::isnan(element.low[axis] + element.high[axis])) {
        return {};
      }
      extents[axis] = {std::min(extents[axis].low, element.low[axis]),
                       std::max(extents[axis].high, element.high[axis])};
    }
  }
  std::array<std::size_t, 3> axes{0, 1, 2};
  const auto width = [&](std::size_t axis) { return extents[axis].high - extents[axis].low; };
  std::ranges::stable_sort(axes, std::greater(), width);
  std::vector<RiskView> views;
  for (const std::size_t other : {axes[1], axes[2]}) {
    if (width(other) > 1e-6 * width(axes[0]) && width(axes[0]) > 0) {
      views.push_back(
          view_of(result.elements, extents, std::min(axes[0], other), std::max(axes[0], other)));
    }
  }
  return views;
}

} // namespace fissura

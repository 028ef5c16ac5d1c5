#pragma once

#include <functional>
#include <span>
#include <vector>

#include "fissura/physics/swarm/double_maths.hpp"

namespace fissura::swarm {

template <class Item> Table<Item> view_of(const std::vector<Item>& items) {
  return {items.data(), static_cast<std::int32_t>(items.size())};
}

/// A curve within `tolerance` of a function. A piece that misses is cut at the middle one of the
/// rising `breaks` within it, where the function may jump or turn, or else in half.
std::vector<Piece> fit_pieces(const std::function<double(double)>& function, double from, double to,
                              double tolerance, std::span<const double> breaks = {});

} // namespace fissura::swarm

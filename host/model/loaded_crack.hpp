#pragma once

#include <algorithm>

#include "fissura/model/scenario.hpp"

namespace fissura {

/// K along a crack under one load factor, in Pa m^0.5. Only here do its path, its scale and the
/// factor meet. The crack must outlive this.
class LoadedCrack {
public:
  explicit LoadedCrack(const Crack& crack, double factor = 1)
      : path_(crack.path), scale_(factor * crack.scale) {}

  [[nodiscard]] double at(double length) const { return scale_ * k_at(path_, length); }
  [[nodiscard]] double smallest(double from, double to) const {
    return scale_ * smallest_k(path_, from, to);
  }
  [[nodiscard]] double largest(double from, double to) const {
    return scale_ * largest_k(path_, from, to);
  }
  /// What a grain feels: the least K anywhere in it (equation 6 of Charles et al., 2005), or 0 if
  /// the crack is pressed shut there.
  [[nodiscard]] double in_grain(double from, double to) const {
    return std::max(0.0, smallest(from, to));
  }

private:
  const KPath& path_;
  double scale_;
};

} // namespace fissura

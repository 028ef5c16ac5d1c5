#pragma once

#include <cstdint>

#include "fissura/physics/portable.hpp"

namespace fissura {

/// Those that are `summed` take added loads, ramps and negative factors. Correlated grains have no
/// others for a changing load.
enum class Walk : std::uint8_t {
  grain,
  event,
  service,
  poisson,
  leap,
  leap_service,
  leap_poisson,
  summed,
  summed_poisson,
  leap_summed,
  leap_summed_poisson,
  correlated,
  correlated_summed,
  correlated_summed_poisson
};

FISSURA_INLINE constexpr bool is_leap(Walk kind) {
  return kind == Walk::leap || kind == Walk::leap_service || kind == Walk::leap_poisson ||
         kind == Walk::leap_summed || kind == Walk::leap_summed_poisson;
}

FISSURA_INLINE constexpr bool is_summed(Walk kind) {
  return kind == Walk::summed || kind == Walk::summed_poisson || kind == Walk::leap_summed ||
         kind == Walk::leap_summed_poisson || kind == Walk::correlated_summed ||
         kind == Walk::correlated_summed_poisson;
}

FISSURA_INLINE constexpr bool is_correlated(Walk kind) {
  return kind == Walk::correlated || kind == Walk::correlated_summed ||
         kind == Walk::correlated_summed_poisson;
}

/// As `LeapLayout` has it. Under several loads, the tables of a fine ladder would fill the cache.
FISSURA_INLINE constexpr std::int32_t ladder_fineness(Walk kind) {
  return kind == Walk::leap ? 1 : 0;
}

} // namespace fissura

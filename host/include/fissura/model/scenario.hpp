#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "fissura/model/growth.hpp"
#include "fissura/model/k_path.hpp"
#include "fissura/model/toughness.hpp"

namespace fissura {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

namespace limits {
inline constexpr double grains = 1e7;
inline constexpr std::size_t cracks = 1000;
inline constexpr std::size_t times = 256;
inline constexpr std::size_t service_steps = 10000;
inline constexpr double count_cells = 0x1p28;
inline constexpr std::uint64_t realisations = std::uint64_t{1} << 63;
inline constexpr double shortest_time = 1e-18;
inline constexpr double longest_time = 1e24;
} // namespace limits

enum class GrainLengths : std::uint8_t { constant, poisson };

std::string_view name_of(GrainLengths lengths);

struct Material {
  double grain_size = 0;
  GrainLengths grain_lengths = GrainLengths::constant;
  Toughness toughness;
  double max_deflection = 0; ///< Radians.
  Growth growth;

  [[nodiscard]] ToughnessLaw toughness_law() const {
    return ToughnessLaw(toughness, max_deflection);
  }
};

struct Crack {
  std::string name;
  std::string origin; ///< Where the path came from, in words.
  KPath path;
  double start = 0;
  double end = 0;
  double scale = 1;
  double initiation_probability = 1;
};

struct ServiceStep {
  double duration = infinity;
  double factor = 1;
  bool proof = false;
};

/// A checked problem, in SI units.
struct Scenario {
  std::string title;
  Material material;
  std::vector<Crack> cracks;
  std::vector<ServiceStep> service{ServiceStep{}}; ///< The last lasts for ever.
  std::vector<double> times{0, infinity};          ///< Rising, from 0 to infinity.
  std::uint64_t realisations = 1000000;
  std::uint64_t seed = 1;

  /// When each service step starts.
  [[nodiscard]] std::vector<double> step_starts() const;
};

/// A crack's line cut into grains, and the smallest K_I in each before any service factor.
struct Grains {
  std::vector<double> edges;
  std::vector<double> k;
  double size = 0;
  double last_size = 0;

  [[nodiscard]] std::size_t count() const { return k.size(); }
  [[nodiscard]] double length(std::size_t grain) const {
    return grain + 1 == k.size() ? last_size : size;
  }
};

/// A double, so that it can be compared with the limit before anything overflows.
double grain_count(const Crack& crack, double grain_size);
Grains cut_grains(const Crack& crack, double grain_size);

/// A moment of service. One at the end of a step belongs to that step: it comes before the change
/// of load.
struct ServiceMoment {
  std::size_t step;
  double elapsed;
};
ServiceMoment service_moment(const Scenario& scenario, double time);

} // namespace fissura

#pragma once

#include <cstdint>
#include <limits>
#include <optional>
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
/// Cycles are written out as long as that makes no more steps than this.
inline constexpr std::size_t service_steps = 10000;
inline constexpr std::size_t listed_steps = 1100000; ///< With the rows of records.
inline constexpr std::uint64_t repeats = 1000000000;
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
  double pace = 1; ///< Multiplies the speed of growth, for the temperature.
};

/// So many steps from `first` come `repeats` times in all. None of them is a proof test.
struct ServiceCycle {
  std::size_t first = 0, size = 0;
  std::uint64_t repeats = 1;

  [[nodiscard]] bool holds(std::size_t step) const { return step >= first && step < first + size; }
};

/// A problem, in SI units. Whatever takes one checks it, and throws InputError if it is wrong.
struct Scenario {
  std::string title;
  Material material;
  std::vector<Crack> cracks;
  std::vector<ServiceStep> service{ServiceStep{}}; ///< The last lasts for ever.
  std::vector<double> times{0, infinity};          ///< To be sampled: rising, from 0 to infinity.
  std::uint64_t realisations = 1000000;
  std::uint64_t seed = 1;

  std::vector<ServiceCycle> cycles{}; ///< In order, and apart.
  /// Set by `rare_failures` for its sampler: only grains that could be crossed within this time
  /// are drawn. The counts then need weights, so nothing else takes such a scenario or its run.
  std::optional<double> given_crossable_by{};

  /// When each service step starts, for the first time if it is in a cycle.
  [[nodiscard]] std::vector<double> step_starts() const;
  /// How long one repeat lasts.
  [[nodiscard]] double period(const ServiceCycle& cycle) const;
  /// Null for a step that is in none.
  [[nodiscard]] const ServiceCycle* cycle_of(std::size_t step) const;
};

/// Throws InputError, naming the member, unless the scenario can be sampled.
void check_scenario(const Scenario& scenario);

/// The latest of some times that is not endurance; 0 if there is none.
double latest_finite(const std::vector<double>& times);

/// A crack's line cut into grains, and the smallest K_I in each before any service factor.
struct Grains {
  std::vector<double> edges;
  std::vector<double> k;
  double size = 0;
  double last_size = 0;

  [[nodiscard]] std::size_t count() const { return k.size(); }
  [[nodiscard]] double k_under(std::size_t grain, double factor) const { return factor * k[grain]; }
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
  std::uint64_t repeat = 0; ///< Those of its cycle that are over.
};
ServiceMoment service_moment(const Scenario& scenario, double time);

} // namespace fissura

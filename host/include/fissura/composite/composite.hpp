#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "fissura/base/statistics.hpp"
#include "fissura/input/settings.hpp"

// Static fatigue of a SiC/SiC composite, after De Melo-Loseille and Lamon (2009). docs/composite.md
// has the equations. Fibres carry the whole load and share it equally.

namespace fissura {

/// Boria glass that fills the matrix cracks. The rates are those at `temperature`.
struct Healing {
  double parabolic_rate = 0, linear_rate = 0;
  double parabolic_energy = 0, linear_energy = 0;
  double temperature = 1;
  double thickness = 0;
  double delay = 1;

  /// Infinite if the glass evaporates too fast to reach the thickness.
  [[nodiscard]] double time(double at_temperature) const;
};

struct Station {
  double x = 0;
  double stress = 0; ///< On the composite.
  double temperature = 0;
  double delay = 1;
};

struct StationLife {
  double life = 0;
  double unhealed_life = 0;
  double healing_time = 0;
  bool healed = false;
};

struct Composite {
  double fibre_fraction = 0;
  double exponent = 0;
  double rupture_constant = 0; ///< s MPa^n
  double activation_energy = 0;
  double fibre_scale = 0;
  double fibre_modulus = 0;
  double critical_fraction = 0;
  std::optional<Healing> healing;

  /// The fibre strength that this share of fibres falls short of.
  [[nodiscard]] double fibre_strength(double share) const;
  [[nodiscard]] StationLife life(const Station& station, double critical_strength) const;
  [[nodiscard]] StationLife life(const Station& station) const {
    return life(station, fibre_strength(critical_fraction));
  }
};

struct Bundle {
  std::uint64_t fibres = 500;
  std::uint64_t tows = 150;
  std::uint64_t specimens = 1000; ///< To sample.
  std::uint64_t seed = 1;
};

struct LifeQuantile {
  double probability, closed_form, sampled;
  Interval sampled_interval; ///< 99 %, from the order statistics of the sample.
};

std::vector<LifeQuantile> life_scatter(const Composite& composite,
                                       const std::vector<Station>& stations, const Bundle& bundle);

/// The share of specimens that break before the life that neglects scatter.
double share_short_of_nominal(const Composite& composite, const Bundle& bundle);

struct DelayFit {
  std::size_t specimens = 0;
  double factor = 1; ///< On the delay of every station.
  double delay = 1;  ///< At the critical one.
  Interval interval; ///< 95 %, of that delay.
};

struct CompositeLife {
  Composite composite;
  std::vector<Station> stations;
  std::vector<StationLife> lives;
  std::size_t critical = 0;
  std::vector<Interval> healed_zones;
  std::vector<LifeQuantile> scatter;
  std::optional<DelayFit> delay_fit;
  /// With scatter, the share of specimens that break before the least of `lives`.
  double broken_by_nominal_life = NAN;
};

struct CompositeLifeCase {
  Composite composite;
  std::vector<Station> stations;
  std::vector<double> measured_lives; ///< If there are any, the delays are scaled to fit them.
  std::optional<Bundle> bundle;       ///< For the scatter of life.
  Location measured_lives_place;
};

CompositeLifeCase read_composite_life_case(const Settings& settings);
CompositeLife assess(const CompositeLifeCase& problem);
/// Both in one.
CompositeLife composite_life(const Settings& settings);

struct CompositeDesign {
  double force = 0, thickness = 0;
  std::vector<Station> stations;
  std::vector<double> lives, widths;
};

struct WantedLife {
  Station station; ///< Its stress is what is sought.
  double life = 0;
  Location place;
};

struct CompositeDesignCase {
  Composite composite;
  std::vector<WantedLife> wanted;
  double force = 0, thickness = 0;
  double min_width = 0, max_width = HUGE_VAL;
  Location min_width_place, max_width_place;
};

CompositeDesignCase read_composite_design_case(const Settings& settings);
/// Throws InputError, naming the position, where no width gives the wanted life.
CompositeDesign assess(const CompositeDesignCase& problem);
/// Both in one.
CompositeDesign composite_design(const Settings& settings);

} // namespace fissura

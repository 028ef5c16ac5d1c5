#pragma once

#include <vector>

#include "fissura/model/scenario.hpp"

namespace fissura {

/// How far crossing times are spread, which decides how much of them a leap may replace by a mean.
struct TimeSpread {
  /// The least that ln(time) changes over one deviation of toughness; 0 where times may bunch.
  double width = 0;
  /// Whether the density of toughness or of time has a step or a cusp.
  bool has_corners = false;
};

TimeSpread time_spread(const Material& material);

/// What a grain of the nominal size does at each level of τ, as a function of the K that it feels.
/// The chance of each toughness is worked out once, on nodes that are even in ln K.
class LeapLadder {
public:
  /// `fineness` is as `LeapLayout` has it.
  LeapLadder(const Material& material, int fineness);

  [[nodiscard]] int top_level() const { return static_cast<int>(ratios_.size()) - 1; }
  /// As `LeapLayout` has it.
  [[nodiscard]] int lowest_level() const { return lowest_; }
  [[nodiscard]] int fineness() const { return fineness_; }
  /// The ε that the material allows, before the grains of a crack are looked at.
  [[nodiscard]] double share() const { return share_; }
  /// A low estimate of the deviation of ln(clock).
  [[nodiscard]] double clock_spread() const { return clock_spread_; }

  [[nodiscard]] double tau(int level) const;
  /// The highest level that a leap can take when its scale is at most `seconds`.
  [[nodiscard]] int top_level_for(double seconds) const;
  /// The toughness, over K, that takes τ.
  [[nodiscard]] double ratio(int level) const { return ratios_[static_cast<std::size_t>(level)]; }
  /// Where a K lies among the nodes. A factor on K adds to it.
  [[nodiscard]] double place(double k) const;
  [[nodiscard]] double places_for(double factor) const;
  /// At least the chance that the grain takes τ or more.
  [[nodiscard]] double tail_bound(int level, double place) const;
  /// At most that chance.
  [[nodiscard]] double tail_floor(int level, double place) const;
  /// At least the chance that it arrests the crack.
  [[nodiscard]] double arrest_bound(double place) const;
  /// The mean time over τ, given that it is less than τ.
  [[nodiscard]] double mean(int level, double place) const;

private:
  void choose_levels(const Material& material);
  void tabulate_tails(const ToughnessLaw& law);
  void tabulate_means(const Material& material);
  [[nodiscard]] std::vector<double> tails_times(double factor) const;

  [[nodiscard]] double tail_bound_at(double ratio, double place) const;
  [[nodiscard]] int octaves_per_level() const { return 2 >> fineness_; }

  int fineness_;
  double endurance_ratio_;
  double share_ = 0;
  double clock_spread_ = 0;
  int lowest_ = 0;
  std::vector<double> ratios_{1};
  double first_log_ = 0;
  double spacing_ = 1;
  std::vector<double> tails_;
  std::vector<std::vector<float>> means_;
};

} // namespace fissura

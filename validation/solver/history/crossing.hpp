#pragma once

#include <optional>

#include "fissura/model/ramp_growth.hpp"
#include "timeline.hpp"

namespace fissura {

/// A growth law under one timeline. Both must outlive it.
struct TimedGrowth {
  const Timeline& timeline;
  const Growth& growth;
  std::optional<RampGrowth> ramps; ///< If the timeline has any.

  TimedGrowth(const Timeline& history, const Growth& law);

  /// The share of a grain that is crossed while K goes from one end to the other in `duration`.
  /// It is infinite if the grain breaks at once at any moment of that.
  [[nodiscard]] double share(double duration, const StageLoad::Ends& k, double length,
                             double toughness) const;
  /// The time to grow `distance` in a ramp of the timeline, if K starts at `k` and changes by
  /// `rate` each second.
  [[nodiscard]] double time_in_ramp(double distance, double k, double rate, double toughness) const;
};

/// A moment of a timeline. One whose block is past the last never comes.
struct Moment {
  std::size_t block = 0;
  std::int64_t repeat = 0;
  std::size_t stage = 0;
  double offset = 0;
};

/// How a tip that stands in a grain gets on.
class Crossing {
public:
  Crossing(const TimedGrowth& timed, double length, const PerLoad& terms = {1})
      : timed_(timed), length_(length), terms_(terms) {}

  /// When it leaves a grain that it entered at `start`: each stage crosses the share of the grain
  /// that its duration is of the crossing time under its load, until the shares add up to 1.
  [[nodiscard]] Moment exit(Moment start, double toughness) const;

private:
  /// What the rest of a stage does.
  struct Passage {
    bool gets_out;
    double needed;  ///< The time, if it does;
    double crossed; ///< and otherwise the share of the grain.
  };
  [[nodiscard]] Passage pass(const Moment& at, double toughness, double left) const;

  const TimedGrowth& timed_;
  double length_;
  PerLoad terms_;
};

} // namespace fissura

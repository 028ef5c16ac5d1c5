#pragma once

#include <span>
#include <vector>

#include "crossing.hpp"

namespace fissura {

/// How long a grain feels each K during some stages, in whatever order they come. That is all that
/// the share of it which they cross depends on.
///
/// A few stages are kept as they are. Many are put in bins of their gap below the highest K, whose
/// widths grow in proportion to the gap, since the speed falls by a like factor over each.
class LoadSpectrum {
public:
  enum class Rounding : bool {
    /// Two values stand for a bin, and keep its first three moments: Gauss's rule.
    nearest,
    /// The top of the bin does, so that no grain is slower than it truly is.
    up,
  };
  struct Bins {
    int per_octave;
    Rounding rounding = Rounding::nearest;
  };

  /// `timed` must outlive it.
  LoadSpectrum(const TimedGrowth& timed, std::span<const Timeline::Block> blocks,
               const PerLoad& terms, const Bins& bins);

  /// It is 0 if K is never above that.
  [[nodiscard]] double highest() const { return highest_; }
  /// Of a grain that has all these stages to itself. It is infinite if the grain breaks at once.
  [[nodiscard]] double share(double length, double toughness) const;
  /// The toughness for which that is 1. It errs high, by a rounding error.
  [[nodiscard]] double toughest(double length) const;
  /// Roughly, the toughness of a grain that they would cross so many times, if no stage counted
  /// for more than once.
  [[nodiscard]] double crossed_times(double length, double times) const;

  struct Entry {
    double duration;
    StageLoad::Ends k;
    double visits; ///< How many stages it stands for.
  };

private:
  const TimedGrowth& timed_;
  double highest_ = 0;
  double duration_ = 0;        ///< Of the entries.
  std::vector<Entry> entries_; ///< From the highest K down.
  double endless_k_ = 0;       ///< Of a stage that lasts for ever, which is not among them.
};

} // namespace fissura

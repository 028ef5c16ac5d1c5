#pragma once

#include "flaw_walk.hpp"

namespace fissura {

/// A sample of flaws under loads that add or reverse. Each is followed through the schedule once,
/// and the effect at the end of every stretch is kept. The risk by any time then costs less than
/// one stretch, however often its block repeats.
class FlawsInService {
public:
  /// Both must last.
  FlawsInService(const FlawSample& sample, const LoadSchedule& schedule);

  /// With `since`, only what is added after that.
  [[nodiscard]] std::vector<double> risks_by(const std::vector<double>& times,
                                             std::optional<double> since) const;

  /// The risk by `time` of the parts that have first survived a moment under some mix of loads, as
  /// a function of that mix. It needs the sample, and nothing else, to last.
  [[nodiscard]] std::function<double(const PerLoad&)> risk_after_proof(double time) const;

private:
  struct Followed {
    FlawUnderLoads flaw;
    double reference = 0;                 ///< Close to its highest stress; 0 if it never has any.
    std::vector<GrowthEffect> before{};   ///< By block: of all before it.
    std::vector<GrowthEffect> one_pass{}; ///< By block: of one repeat.
    std::vector<GrowthEffect> through{};  ///< By stretch: from the start of its block to its end.
  };

  /// Returns its highest stress, over the reference.
  double follow(Followed& followed) const;
  /// From the start of the latest repeat of a block.
  [[nodiscard]] GrowthEffect effect_in_block(const Followed& followed,
                                             const LoadSchedule::Place& place) const;
  [[nodiscard]] double rank_at(const Followed& followed, const LoadSchedule::Place& place) const;

  const LoadSchedule& schedule_;
  std::vector<Followed> flaws_;
};

} // namespace fissura

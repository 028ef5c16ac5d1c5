#pragma once

#include "fissura/physics/swarm/aim.hpp"
#include "guide_bands.hpp"
#include "slices.hpp"

namespace fissura::swarm {

/// One step of the recursion that makes the guide, from the end of the path back to its start: the
/// chance at a boundary is the mean, over toughness, of that at the next when the tip gets there.
///
/// Among Poisson grains the path is cut into cells. A grain ends within a cell, or goes on into the
/// next with the toughness that it has, which is why each node keeps its chance by slice.
class GuideStep {
public:
  /// All but `tables` must outlive this. `next` is the column at `to`.
  GuideStep(const SwarmCrack& crack, const SwarmTables& tables, const Slices& slices, double from,
            double to, const GuideColumn& next, const GuideBands& bands, std::int64_t& work);

  [[nodiscard]] GuideNode node_at(double lateness);
  /// How late a tip must come to be caught by the end of the test in a grain that it can get
  /// through afterwards. The chance may be 0 at all other times.
  [[nodiscard]] std::optional<double> lateness_of_weak_catch();

private:
  /// What comes of a grain in one slice, over a common unit.
  struct Outcome {
    double log_chance = log_of_none; ///< Of the part that is left before its aim.
    double duration = 0;
    double further = 0; ///< How far a Poisson grain goes past the cell, if it does.
    double ageing = 0;
    double reach = boundless; ///< The longest that could be crossed, if that is less than the cell.
    double share = 0;         ///< Of the slice, which is left before its aim.
    double ending = 0;        ///< What comes of it if it ends within the cell.
    double plain = 0, plain_going_on = 0, aimed = 0, aimed_going_on = 0;
  };

  [[nodiscard]] GuideNode one_cell(const Moment& arrival);
  double follow_slices(const Moment& arrival, double highest_odds);
  GuideColumn::Reading read_next(const Moment& exit);
  void find_slopes(const Grain& ahead);
  void charge_for_slope(std::size_t slice, const Moment& arrival, const Progress& progress);
  void add_bands(const Aim& aim, double log_unit);
  void follow_short_grains(const Moment& arrival, std::size_t first);
  void end_within_cell(double log_unit, double others);
  void find_slowness(GuideNode& node) const;

  const SwarmCrack& crack_;
  SwarmTables tables_;
  const Slices& slices_;
  Grain cell_;
  double cells_; ///< In the step. All are taken to be like the one in its middle.
  const GuideColumn& next_;
  const GuideBands& bands_;
  std::int64_t& work_;
  std::vector<Outcome> outcomes_;
  /// By phase and slice, how much ln(speed) rises in a grain size. Empty if it does not.
  std::vector<double> slopes_[2];
};

} // namespace fissura::swarm

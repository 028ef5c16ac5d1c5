#pragma once

#include <optional>
#include <vector>

#include "load_spectrum.hpp"
#include "panels.hpp"

namespace fissura {

/// What one grain feels in each panel of a grid. The grid and `timed` must outlive it.
class PanelLoads {
public:
  struct Grain {
    PerLoad terms;
    double length;
    /// After the marked proof test, or throughout if there is none, it is so many times as long.
    double slowing = 1;
  };
  PanelLoads(const TimedGrowth& timed, const TimeGrid& grid, const Grain& grain, int level);

  [[nodiscard]] const TimeGrid& grid() const { return grid_; }
  /// Whether the speed changes within it. In any other panel, time and distance are in proportion.
  [[nodiscard]] bool ramps(std::size_t panel) const { return loads_[panel].rate != 0; }
  /// At a place in a panel, from 0 to 1. In a blend it is the highest.
  [[nodiscard]] double k(std::size_t panel, double place) const {
    return (1 - place) * loads_[panel].k.from + place * loads_[panel].k.to;
  }
  /// The toughness from which the grain does not grow in a panel.
  [[nodiscard]] double arresting(std::size_t panel) const { return loads_[panel].arresting; }

  /// The share of the grain that a whole piece crosses, if its panels do not ramp.
  [[nodiscard]] double share_of_piece(std::size_t piece, double toughness) const;
  /// The share that is crossed from the start of a panel that ramps to a place in it.
  [[nodiscard]] double share_of_ramp(std::size_t panel, double place, double toughness) const;
  /// How much of a panel that ramps, counted back from a place in it, crosses this share.
  [[nodiscard]] double span_back(std::size_t panel, double place, double share,
                                 double toughness) const;

private:
  struct Load {
    StageLoad::Ends k;
    double duration = 0, rate = 0; ///< Of a ramp.
    double arresting = 0;
  };

  const TimedGrowth& timed_;
  const TimeGrid& grid_;
  std::vector<Load> loads_;
  std::vector<LoadSpectrum> spectra_; ///< By piece,
  std::vector<double> lengths_;       ///< as are these.
};

/// The shares of a grain of one toughness that the panels cross, each found when it is first asked.
class PanelShares {
public:
  PanelShares(const PanelLoads& loads, double toughness);

  /// From the start of a panel to its end.
  [[nodiscard]] double of(std::size_t panel) {
    if (shares_[panel] < 0) {
      find(panel);
    }
    return shares_[panel];
  }

private:
  void find(std::size_t panel);

  const PanelLoads& loads_;
  double toughness_;
  std::vector<double> shares_;
};

} // namespace fissura

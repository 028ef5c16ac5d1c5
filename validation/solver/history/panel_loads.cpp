#include "panel_loads.hpp"

#include <algorithm>
#include <cmath>

namespace fissura {

PanelLoads::PanelLoads(const TimedGrowth& timed, const TimeGrid& grid, const Grain& grain,
                       int level)
    : timed_(timed), grid_(grid) {
  const Timeline& timeline = timed.timeline;
  for (const TimePiece& piece : grid.pieces) {
    spectra_.emplace_back(timed,
                          std::span(timeline.blocks).subspan(piece.first, piece.end - piece.first),
                          grain.terms, LoadSpectrum::Bins{level + 2});
    lengths_.push_back(grain.length * (piece.first < timeline.tested ? 1 : grain.slowing));
  }
  for (const Panel& panel : grid.panels) {
    const Timeline::Stage* stage = only_stage(timeline, grid.pieces[panel.piece]);
    const double highest = spectra_[panel.piece].highest();
    Load load{{highest, highest}};
    if (stage != nullptr && stage->load.ramps()) {
      const StageLoad::Ends k = stage->load.k(grain.terms);
      load.k = {std::lerp(k.from, k.to, panel.from), std::lerp(k.from, k.to, panel.to)};
      load.duration = stage->duration * (panel.to - panel.from);
      load.rate = load.duration > 0 ? (k.to - k.from) / stage->duration : 0;
    }
    load.arresting = load.k.highest() / timed.growth.arrest_ratio();
    loads_.push_back(load);
  }
}

double PanelLoads::share_of_piece(std::size_t piece, double toughness) const {
  return spectra_[piece].share(lengths_[piece], toughness);
}

double PanelLoads::share_of_ramp(std::size_t panel, double place, double toughness) const {
  const Load& load = loads_[panel];
  return timed_.share(place * load.duration, {load.k.from, k(panel, place)},
                      lengths_[grid_.panels[panel].piece], toughness);
}

// Backwards in time, a ramp is one of the opposite rate.
double PanelLoads::span_back(std::size_t panel, double place, double share,
                             double toughness) const {
  const Load& load = loads_[panel];
  const double distance = share * lengths_[grid_.panels[panel].piece];
  const double time = timed_.time_in_ramp(distance, k(panel, place), -load.rate, toughness);
  return std::min(time / load.duration, place);
}

PanelShares::PanelShares(const PanelLoads& loads, double toughness)
    : loads_(loads), toughness_(toughness), shares_(loads.grid().panels.size(), -1.0) {}

void PanelShares::find(std::size_t panel) {
  const std::vector<Panel>& panels = loads_.grid().panels;
  if (panels[panel].is_instant()) {
    shares_[panel] = toughness_ <= loads_.k(panel, 0) ? infinity : 0;
    return;
  }
  if (loads_.ramps(panel)) {
    shares_[panel] = loads_.share_of_ramp(panel, 1, toughness_);
    return;
  }
  const double whole = loads_.share_of_piece(panels[panel].piece, toughness_);
  while (!panels[panel - 1].is_instant()) {
    --panel;
  }
  for (; panel < panels.size() && !panels[panel].is_instant(); ++panel) {
    shares_[panel] = whole * (panels[panel].to - panels[panel].from);
  }
}

} // namespace fissura

#include "coupled_tip.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/physics/leap.hpp"

namespace fissura {
namespace {

class CoupledTip : public CoupledEnd {
public:
  CoupledTip(const Scenario& scenario, const CrackTables& tables, std::int32_t shift)
      : scenario_(scenario), tables_(tables), shift_(shift),
        step_end_(scenario.service[0].duration) {}

  void follow(std::span<const SlowGrain> grains, double length) {
    scout(grains);
    choose_row();
    for (auto grain = grains.begin(); grain != grains.end() && !arrested; ++grain) {
      meet(*grain);
    }
    if (!arrested) {
      pass_until(length);
    }
  }

private:
  void scout(std::span<const SlowGrain> grains) {
    if (tables_.leap.scout_level == 0) {
      return;
    }
    const auto found = std::ranges::find_if(grains, [&](const SlowGrain& grain) {
      return grain.tail < tables_.leap_grains[static_cast<std::int32_t>(grain.start)].scout_tail;
    });
    scouted_ = found == grains.end() ? tables_.leap.scout_end : found->start;
    if (found != grains.end() && std::isfinite(time_of(*found))) {
      longest_ = time_of(*found);
    }
  }

  [[nodiscard]] double time_of(const SlowGrain& grain) const {
    const Material& material = scenario_.material;
    return material.growth.crossing_time(grain.length * material.grain_size,
                                         grain.k * scenario_.service[step_].factor,
                                         grain.toughness);
  }

  void pass_until(double end) {
    clock_ += mean_before(end) - mean_before(position);
    arrival = end > position ? clock_ : arrival;
    position = end;
  }

  void meet(const SlowGrain& grain) {
    pass_until(grain.start);
    if (grain.toughness <= grain.k * scenario_.service[step_].factor * block(position).ratio) {
      pass_until(grain.start + grain.length);
      return;
    }
    cross(grain);
    while (seen.size() < scenario_.times.size() &&
           (arrested || scenario_.times[seen.size()] < clock_)) {
      seen.push_back(position);
    }
    if (!arrested) {
      position += grain.length;
      arrival = clock_;
      choose_row();
    }
  }

  void cross(const SlowGrain& grain) {
    for (double left = 1; !arrested; longest_ = 0) {
      const double time = time_of(grain);
      if (std::isfinite(time) && clock_ + left * time <= step_end_) {
        clock_ += left * time;
        longest_ = std::max(longest_, left * time);
        return;
      }
      arrested = step_ + 1 == scenario_.service.size();
      if (!arrested) {
        left -= (step_end_ - clock_) / time;
        clock_ = step_end_;
        step_end_ += scenario_.service[++step_].duration;
      }
    }
  }

  void choose_row() {
    const double mark = std::min(step_end_, scenario_.times[seen.size()]);
    const auto scale = static_cast<float>(std::min({longest_, mark - clock_, 1e38}));
    const LeapLayout& layout = tables_.leap;
    if (tables_.leap_loads.size > 0) {
      const LeapLoadFields<std::int32_t> load(
          load_four(tables_.leap_loads.items, static_cast<std::int32_t>(step_)));
      row_ = leap_row(tables_, scale, shift_, load);
    } else { // The rows behind the scout differ from these only in their candidates.
      row_ = leap_row(tables_, scale, shift_,
                      position <= scouted_ ? layout.scout_level : layout.top_level);
    }
  }
  [[nodiscard]] const LeapBlock& block(double place) const {
    return tables_
        .leap_blocks[row_ + (static_cast<std::int32_t>(place) >> tables_.leap.block_shift)];
  }
  [[nodiscard]] double mean_before(double place) const {
    const int shift = tables_.leap.block_shift;
    const double within = place - (static_cast<std::int32_t>(place) >> shift << shift);
    return block(place).mean_before + within * block(place).mean_per_grain;
  }

  const Scenario& scenario_;
  const CrackTables& tables_;
  std::int32_t shift_;
  std::size_t step_ = 0;
  double step_end_;
  double clock_ = 0;
  double longest_ = 0;
  double scouted_ = -1;
  std::int32_t row_ = 0;
};

} // namespace

std::vector<CrackTables> tables_for_shares(const Plan& plan, const std::vector<double>& multiples) {
  std::vector<CrackTables> tables(multiples.size() + 1, plan.cracks()[0]);
  for (std::size_t index = 0; index < multiples.size(); ++index) {
    tables[index].leap.share *= static_cast<float>(multiples[index]);
  }
  tables.back().leap.share = 0;
  return tables;
}

CoupledEnd follow_grains(const Scenario& scenario, const CrackTables& tables,
                         std::uint64_t realisation, std::span<const SlowGrain> grains,
                         double length) {
  constexpr std::uint64_t phases = 256;
  CoupledTip tip(scenario, tables,
                 ladder_shift(Stream{}, static_cast<std::int32_t>(realisation % phases)));
  tip.follow(grains, length);
  return std::move(static_cast<CoupledEnd&>(tip));
}

} // namespace fissura

#include "coupled_tails.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include <fmt/core.h>

#include "coupled_tip.hpp"
#include "fissura/base/require.hpp"

namespace fissura {
namespace {

struct WeightedGrains {
  std::vector<SlowGrain> grains;
  double weight = 1;
};

class TailStudy {
public:
  TailStudy(const Scenario& scenario, const std::vector<double>& multiples, std::uint64_t count)
      : scenario_(scenario), plan_(scenario, Sampler::leap), free_(scenario, plan_),
        tables_(tables_for_shares(plan_, multiples)), count_(count), random_(scenario.seed) {}

  std::vector<CoupledTail> take() { return std::move(tails_); }

  void far_on(std::size_t observation, double chance) {
    const double time = scenario_.times[observation];
    std::vector<RuledOut> ruled_out;
    double weight = 1;
    for (const double slower : chances_of_taking(time)) {
      if (weight * (1 - slower) < chance) {
        break;
      }
      weight *= 1 - slower;
      ruled_out.push_back({0, slower});
    }
    if (weight > nearness * chance) {
      return;
    }
    const SlowGrains given(scenario_, plan_, ruled_out);
    const std::size_t edge = ruled_out.size();
    compare(
        fmt::format("reaching edge {} by {:g} s", edge, time),
        [&] {
          return WeightedGrains{given.draw(random_), weight};
        },
        [&](const CoupledEnd& end) { return has_reached(end, observation, edge); });
  }

  /// One of the grains before the edge is chosen by its chance of taking an eighth of the time, and
  /// made to. That leaves out only the cracks that nine or more such rare grains hold back
  /// together.
  void held_back(std::size_t observation, double chance) {
    constexpr double share_of_time = 1.0 / 8;
    const double time = scenario_.times[observation];
    std::vector<double> slow = chances_of_taking(time * share_of_time);
    std::size_t edge = 0;
    double total = 0;
    for (; edge < slow.size() && total + slow[edge] <= chance; ++edge) {
      total += slow[edge];
    }
    if (total * nearness < chance) {
      return;
    }
    slow.resize(edge);
    std::discrete_distribution<std::size_t> choose(slow.begin(), slow.end());
    const auto draw = [&] {
      const std::size_t forced = choose(random_);
      std::vector<SlowGrain> grains = with_grain(
          free_.draw(random_), free_.regular_grain(forced, draw_share(random_) * slow[forced]));
      const auto ways = std::ranges::count_if(grains, [&](const SlowGrain& grain) {
        const auto index = static_cast<std::size_t>(grain.start);
        return index < edge && grain.tail < slow[index];
      });
      return WeightedGrains{std::move(grains), total / static_cast<double>(ways)};
    };
    compare(fmt::format("not reaching edge {} by {:g} s", edge, time), draw,
            [&](const CoupledEnd& end) { return !has_reached(end, observation, edge); });
  }

  void ending_soon(double chance) {
    const std::vector<double> arrests = chances_of_taking(infinity);
    constexpr int first_power = -12;
    constexpr int last_power = 6;
    for (int power = first_power; power <= last_power; ++power) {
      const double time = std::pow(10.0, power);
      const std::vector<double> slower = chances_of_taking(time);
      const double bound = chance_of_none_between(arrests, slower);
      if (bound >= chance && bound <= nearness * chance) {
        ending_by(time, arrests, slower);
      }
      if (bound >= chance) {
        return;
      }
    }
  }

private:
  /// An event's chance may be this many times more or less than the one asked for.
  static constexpr double nearness = 30;

  void ending_by(double time, const std::vector<double>& arrests,
                 const std::vector<double>& slower) {
    std::vector<RuledOut> ruled_out;
    std::vector<double> weights; // Of a crack that ends at each grain.
    double weight = 1;
    for (std::size_t grain = 0; grain < arrests.size(); ++grain) {
      ruled_out.push_back({arrests[grain], slower[grain]});
      weights.push_back(weight *= 1 - (slower[grain] - arrests[grain]));
    }
    const SlowGrains given(scenario_, plan_, ruled_out);
    const auto draw = [&] {
      WeightedGrains drawn{given.draw(random_), weights.back()};
      if (!drawn.grains.empty()) {
        const auto last = static_cast<std::size_t>(drawn.grains.back().start);
        drawn.weight = drawn.grains.back().tail < arrests[last] ? weights[last] : drawn.weight;
      }
      return drawn;
    };
    compare(fmt::format("ending by {:g} s", time), draw,
            [&](const CoupledEnd& end) { return end.arrival <= time; });
  }

  /// That the crack ends before it meets a grain whose tail lies between the two.
  static double chance_of_none_between(const std::vector<double>& arrests,
                                       const std::vector<double>& slower) {
    double chance = 1;
    for (std::size_t grain = arrests.size(); grain-- > 0;) {
      chance = arrests[grain] + (1 - slower[grain]) * chance;
    }
    return chance;
  }

  static bool has_reached(const CoupledEnd& end, std::size_t observation, std::size_t edge) {
    return observation >= end.seen.size() || end.seen[observation] >= static_cast<double>(edge);
  }

  static std::vector<SlowGrain> with_grain(std::vector<SlowGrain> grains, const SlowGrain& added) {
    std::erase_if(grains, [&](const SlowGrain& grain) { return grain.start == added.start; });
    grains.insert(std::ranges::upper_bound(grains, added.start, {}, &SlowGrain::start), added);
    return grains;
  }

  /// For each grain, that of taking longer than this.
  [[nodiscard]] std::vector<double> chances_of_taking(double time) const {
    const ToughnessLaw law = scenario_.material.toughness_law();
    const Grains& grains = free_.grains();
    std::vector<double> chances;
    chances.reserve(grains.count());
    for (std::size_t grain = 0; grain < grains.count(); ++grain) {
      const double ratio = scenario_.material.growth.crossable_ratio(grains.length(grain), time);
      chances.push_back(
          law.tails(grains.k_under(grain, scenario_.service[0].factor) * ratio).above);
    }
    return chances;
  }

  void compare(const std::string& name, const std::function<WeightedGrains()>& draw,
               const std::function<bool(const CoupledEnd&)>& happens) {
    CoupledTail& gaps = tails_.emplace_back(tables_.size() - 1, CoupledGap{name});
    for (std::uint64_t realisation = 0; realisation < count_; ++realisation) {
      const WeightedGrains drawn = draw();
      const double weight = drawn.weight / static_cast<double>(count_);
      const auto under = [&](const CrackTables& tables) {
        const CoupledEnd end =
            follow_grains(scenario_, tables, realisation, drawn.grains, free_.length());
        return happens(end) ? weight : 0;
      };
      const double exact = under(tables_.back());
      for (std::size_t index = 0; index < gaps.size(); ++index) {
        const double gap = under(tables_[index]) - exact;
        gaps[index].probability += exact;
        gaps[index].gap += gap;
        gaps[index].error += gap * gap;
      }
    }
    for (CoupledGap& gap : gaps) {
      gap.error = std::sqrt(gap.error);
    }
  }

  const Scenario& scenario_;
  Plan plan_;
  SlowGrains free_;
  std::vector<CrackTables> tables_;
  std::uint64_t count_;
  std::mt19937_64 random_;
  std::vector<CoupledTail> tails_;
};

} // namespace

std::vector<CoupledTail> couple_tails(const Scenario& scenario, double chance,
                                      const std::vector<double>& multiples, std::uint64_t count) {
  require(scenario.service.size() == 1 && !scenario.cracks[0].sizes &&
              scenario.material.grain_lengths == GrainLengths::constant,
          "tails need a constant load, regular grains and no flaw sizes");
  TailStudy study(scenario, multiples, count);
  // The first observation is at time 0, and the last is endurance.
  for (std::size_t observation = 1; observation + 1 < scenario.times.size(); ++observation) {
    study.far_on(observation, chance);
    study.held_back(observation, chance);
  }
  study.ending_soon(chance);
  return study.take();
}

} // namespace fissura

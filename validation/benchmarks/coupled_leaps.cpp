#include "coupled_leaps.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <random>

#include <fmt/core.h>

#include "fissura/physics/leap.hpp"
#include "fissura/plan/plan.hpp"

namespace fissura {
namespace {

/// Lengths are in grain sizes. K is that before any load factor.
struct SlowGrain {
  double start, length, k, toughness;
};

/// Draws the grains that might not break at once under the lowest load.
class SlowGrains {
public:
  SlowGrains(const Scenario& scenario, const Plan& plan)
      : scenario_(scenario), plan_(plan),
        grains_(cut_grains(scenario.cracks[0], scenario.material.grain_size)) {
    const ToughnessLaw law = scenario.material.toughness_law();
    const double factor = std::ranges::min(scenario.service, {}, &ServiceStep::factor).factor;
    for (auto k = grains_.k.begin(); k != grains_.k.end(); ++k) {
      const auto end = k + std::min<std::ptrdiff_t>(poisson() ? 40 : 1, grains_.k.end() - k);
      tails_.push_back(law.tails(factor * *std::min_element(k, end)).above);
      hazards_.push_back(hazards_.back() + std::min(50.0, -std::log1p(-tails_.back())));
    }
  }

  [[nodiscard]] double length() const {
    return static_cast<double>(grains_.count() - 1) + grains_.last_size / grains_.size;
  }

  std::optional<SlowGrain> after(double start, std::mt19937_64& random) const {
    const auto uniform = [&] { return (static_cast<double>(random() >> 11) + 0.5) * 0x1p-53; };
    if (!poisson()) {
      const double target =
          hazards_[static_cast<std::size_t>(std::ceil(start))] - std::log(uniform());
      const auto grain = static_cast<std::size_t>(std::ranges::upper_bound(hazards_, target) -
                                                  hazards_.begin() - 1);
      if (grain == grains_.count()) {
        return {};
      }
      return SlowGrain{static_cast<double>(grain), grains_.length(grain) / grains_.size,
                       grains_.k[grain], toughness(uniform() * tails_[grain])};
    }
    const Crack& crack = scenario_.cracks[0];
    while (start < length()) {
      const double size = std::min(-std::log(uniform()), length() - start);
      if (const double tail = uniform(); tail < tails_[static_cast<std::size_t>(start)]) {
        const double from = crack.start + start * grains_.size;
        return SlowGrain{start, size,
                         crack.scale * smallest_k(crack.path, from, from + size * grains_.size),
                         toughness(tail)};
      }
      start += size;
    }
    return {};
  }

private:
  [[nodiscard]] bool poisson() const {
    return scenario_.material.grain_lengths == GrainLengths::poisson;
  }
  [[nodiscard]] double toughness(double tail) const {
    return plan_.k_unit() *
           toughness_at(plan_.cracks()[0], static_cast<float>(tail), static_cast<float>(1 - tail));
  }

  const Scenario& scenario_;
  const Plan& plan_;
  Grains grains_;
  std::vector<double> tails_;
  std::vector<double> hazards_{0};
};

/// A tip that follows the rule of physics/leap.hpp in double precision. With a share of 0 it times
/// every grain.
class CoupledTip {
public:
  CoupledTip(const Scenario& scenario, const CrackTables& tables, std::int32_t shift)
      : scenario_(scenario), tables_(tables), shift_(shift),
        step_end_(scenario.service[0].duration) {
    choose_row();
  }

  double position = 0;
  double arrival = 0;
  bool arrested = false;
  std::vector<double> seen; ///< The position at each observation time that has passed.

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

private:
  void cross(const SlowGrain& grain) {
    const Material& material = scenario_.material;
    for (double left = 1; !arrested; longest_ = 0) {
      const double time =
          material.growth.crossing_time(grain.length * material.grain_size,
                                        grain.k * scenario_.service[step_].factor, grain.toughness);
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
    const LeapLoad load = tables_.leap_loads.size > 0
                              ? tables_.leap_loads[static_cast<std::int32_t>(step_)]
                              : LeapLoad{0, tables_.leap.top_level, 0, 0};
    row_ = load.first_block +
           leap_row(tables_, static_cast<float>(std::min({longest_, mark - clock_, 1e38})), shift_,
                    load.top_level);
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
  std::int32_t row_ = 0;
};

/// The probabilities compared: of reaching each sixteenth of the path by each observation time, and
/// of ending, by arrest or failure, before each power of 10 seconds.
constexpr std::size_t parts = 16;
constexpr int first_decade = -6;
constexpr std::size_t decades = 24;

std::vector<std::string> event_names(const Scenario& scenario) {
  std::vector<std::string> names;
  for (const double time : scenario.times) {
    for (std::size_t part = 1; part <= parts; ++part) {
      names.push_back(fmt::format("reaching {}/{} by {:g} s", part, parts, time));
    }
  }
  for (std::size_t decade = 0; decade < decades; ++decade) {
    names.push_back(fmt::format("ending by 1e{} s", first_decade + static_cast<int>(decade)));
  }
  return names;
}

void note_events(const CoupledTip& tip, std::size_t times, double length,
                 std::vector<char>& events) {
  events.clear();
  for (std::size_t time = 0; time < times; ++time) {
    const double reached = (time < tip.seen.size() ? tip.seen[time] : length) / length * parts;
    for (std::size_t part = 1; part <= parts; ++part) {
      events.push_back(reached >= static_cast<double>(part) ? 1 : 0);
    }
  }
  const double ended = std::log10(tip.arrival) - first_decade;
  for (std::size_t decade = 0; decade < decades; ++decade) {
    events.push_back(ended <= static_cast<double>(decade) ? 1 : 0);
  }
}

} // namespace

std::vector<CoupledLeaps> couple_leaps(const Scenario& scenario,
                                       const std::vector<double>& multiples, std::uint64_t count) {
  const Plan plan(scenario, Sampler::leap);
  const SlowGrains grains(scenario, plan);
  const std::vector<std::string> names = event_names(scenario);
  std::vector<CrackTables> tables(multiples.size() + 1, plan.cracks()[0]);
  tables.back().leap.share = 0;
  std::vector<CoupledLeaps> results(multiples.size());
  for (std::size_t index = 0; index < multiples.size(); ++index) {
    tables[index].leap.share *= static_cast<float>(multiples[index]);
    results[index].share = tables[index].leap.share;
    for (const std::string& name : names) {
      results[index].gaps.push_back({name});
    }
  }

  const double weight = 1 / static_cast<double>(count);
  std::mt19937_64 random(scenario.seed);
  std::vector<char> exact;
  std::vector<char> leapt;
  for (std::uint64_t realisation = 0; realisation < count; ++realisation) {
    std::vector<CoupledTip> tips;
    tips.reserve(tables.size());
    for (const CrackTables& own : tables) {
      tips.emplace_back(scenario, own,
                        ladder_shift(Stream{}, static_cast<std::int32_t>(realisation % 256)));
    }
    for (double start = 0; !std::ranges::all_of(tips, &CoupledTip::arrested);) {
      const std::optional<SlowGrain> grain = grains.after(start, random);
      for (CoupledTip& tip : tips) {
        if (!tip.arrested) {
          grain ? tip.meet(*grain) : tip.pass_until(grains.length());
        }
      }
      if (!grain) {
        break;
      }
      start = grain->start + grain->length;
    }

    note_events(tips.back(), scenario.times.size(), grains.length(), exact);
    for (std::size_t index = 0; index < results.size(); ++index) {
      CoupledLeaps& result = results[index];
      note_events(tips[index], scenario.times.size(), grains.length(), leapt);
      result.changed += leapt == exact ? 0 : weight;
      for (std::size_t event = 0; event < exact.size(); ++event) {
        result.gaps[event].probability += exact[event] * weight;
        result.gaps[event].gap += (leapt[event] - exact[event]) * weight;
        result.gaps[event].error += leapt[event] == exact[event] ? 0 : weight * weight;
      }
      if (scenario.service.size() == 1 && tips.back().arrival > 0 &&
          tips[index].position == tips.back().position) {
        const double error = tips[index].arrival / tips.back().arrival - 1;
        result.clock_error += error * weight;
        result.square_clock_error += error * error * weight;
      }
    }
  }
  for (CoupledLeaps& result : results) {
    for (CoupledGap& gap : result.gaps) {
      gap.error = std::sqrt(gap.error);
    }
  }
  return results;
}

} // namespace fissura

// One set of swarms gives the failure probability at many times, but only down to some way below
// that at the last of them. So coarse guides first find a time a little past the life, a brief run
// brackets the life from there, and a full one narrows the bracket.

#include "sampled_life.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fissura/base/parallel.hpp"
#include "rough_time.hpp"

namespace fissura {
namespace {

constexpr int checkpoints = swarm::most_checkpoints - 1;

class LifeBySwarms {
public:
  LifeBySwarms(const ImportanceSampler& sampler, const PartGroup& group, double risk,
               const Interval& known)
      : sampler_(sampler), scenario_(sampler.scenario()), group_(group), risk_(risk),
        start_(group.passed.value_or(0)), life_(known) {}

  Estimate find() {
    if (life_.low == life_.high) {
      return {life_.low, life_};
    }
    if (!group_.passed && life_.low == 0 && part_by(0).interval.low >= risk_) {
      return {};
    }
    if (std::isinf(life_.high)) {
      ever_ = part_by(infinity);
      if (ever_.interval.high < risk_) {
        return {infinity, {infinity, infinity}};
      }
    }
    if (!std::isnan(ever_.value)) {
      bracket();
      narrow();
    }
    const double middle = std::isinf(life_.high) ? life_.low : std::sqrt(life_.low * life_.high);
    return {std::clamp(crossing_.value_or(middle), life_.low, life_.high), life_};
  }

private:
  [[nodiscard]] SamplingBudget brief_budget() const {
    constexpr double precision = 0.1;
    constexpr double share = 0.15;
    constexpr swarm::GuideSize guide{32, 160};
    return {precision, share * sampler_.budget().work, guide};
  }

  /// Briefly, unless that leaves open which side of the risk it is on.
  [[nodiscard]] Estimate part_by(double time) const {
    const Window window{group_.passed, time};
    Failures cracks(scenario_.cracks.size());
    parallel_for(cracks.size(), [&](std::size_t crack) {
      cracks[crack] = sampler_.curve(crack, window, {}, brief_budget())[0];
    });
    if (const Estimate part = part_with_guesses(cracks);
        part.interval.high < risk_ || part.interval.low >= risk_) {
      return part;
    }
    parallel_for(cracks.size(), [&](std::size_t crack) {
      cracks[crack] = sampler_.chance(crack, window).estimate;
    });
    return part_with_guesses(std::move(cracks));
  }

  /// Where no time with a small chance could be sampled, there may be one with none.
  void prove_lower_limit() {
    constexpr int halvings = 20;
    const auto is_safe = [&](double time) {
      for (std::size_t crack = 0; crack < scenario_.cracks.size(); ++crack) {
        if (!sampler_.cannot_fail(crack, {group_.passed, time})) {
          return false;
        }
      }
      return true;
    };
    double late = wait_until(life_.high);
    for (int halving = 0; halving < halvings && std::isfinite(late); ++halving) {
      const double middle = std::sqrt(wait_until(life_.low) * late);
      if (is_safe(start_ + middle)) {
        life_.low = start_ + middle;
      } else {
        late = middle;
      }
    }
  }

  /// A crack that has only an upper limit leaves the part a value, if that limit is of no account.
  [[nodiscard]] Estimate part_with_guesses(Failures cracks) const {
    for (Estimate& crack : cracks) {
      crack.value = std::isnan(crack.value) ? crack.interval.low : crack.value;
    }
    const Estimate part = group_.failure(scenario_, std::move(cracks));
    return {part.value > 0 ? part.value : NAN, part.interval};
  }

  [[nodiscard]] double rough_by(double time) {
    const auto [place, is_new] = rough_.try_emplace(time);
    if (is_new) {
      Failures cracks(scenario_.cracks.size());
      parallel_for(cracks.size(), [&](std::size_t crack) {
        cracks[crack].value = std::min(sampler_.rough_chance(crack, {group_.passed, time}), 1.0);
      });
      place->second = group_.failure(scenario_, cracks).value;
    }
    return place->second;
  }

  /// Samples up to each of these times, and narrows the life. Returns the part's probabilities.
  std::vector<Estimate> sample(const std::vector<double>& times, const SamplingBudget& budget) {
    std::vector<std::vector<Estimate>> curves(scenario_.cracks.size());
    parallel_for(curves.size(), [&](std::size_t crack) {
      curves[crack] = sampler_.curve(crack, {group_.passed, times.back()},
                                     std::span(times).first(times.size() - 1), budget);
    });
    std::vector<Estimate> part;
    for (std::size_t index = 0; index < times.size(); ++index) {
      Failures cracks;
      for (const std::vector<Estimate>& curve : curves) {
        cracks.push_back(curve[index]);
      }
      part.push_back(part_with_guesses(cracks));
      note(times[index], part.back());
      if (index > 0 && part[index - 1].value < risk_ && part[index].value >= risk_) {
        const double share = std::log(risk_ / part[index - 1].value) /
                             std::log(part[index].value / part[index - 1].value);
        crossing_ = std::lerp(times[index - 1], times[index], share);
      }
    }
    return part;
  }

  void note(double time, const Estimate& failure) {
    if (time <= life_.low || time > life_.high) {
      return;
    }
    if (failure.interval.high < risk_ && time < life_.high) {
      life_.low = time;
      at_low_ = failure.value;
    } else if (failure.interval.low >= risk_) {
      life_.high = time;
      at_high_ = failure.value;
    }
  }

  [[nodiscard]] double wait_until(double time) const {
    return std::max(time - start_, shortest_wait(start_));
  }

  /// From the lower limit, ever closer up to `close`.
  [[nodiscard]] std::vector<double> closing_in_on(double close) const {
    constexpr double nearest = 3e-4;
    const double furthest = std::max(std::log(wait_until(close) / wait_until(life_.low)), nearest);
    std::vector<double> times;
    for (int index = 0; index < checkpoints; ++index) {
      const double gap = furthest * std::pow(nearest / furthest, index / (checkpoints - 1.0));
      times.push_back(start_ + wait_until(close) * std::exp(-gap));
    }
    times.push_back(close);
    return times;
  }

  void bracket() {
    constexpr int most_rounds = 5;
    constexpr double past_the_risk = 3;
    constexpr double first_step_back = 0.004;
    // If the risk is barely reached, or may never be, the search stops short of where it levels
    // off.
    const bool is_reached = ever_.interval.low >= risk_;
    const double above = is_reached ? std::min(past_the_risk * risk_, (risk_ + ever_.value) / 2)
                                    : std::min(risk_, ever_.interval.low);
    const double leeway = std::clamp(std::sqrt(ever_.value / above), 1.01, 1.6);
    double correction = std::isinf(life_.high) ? ever_.value / rough_by(infinity) : 1;
    Interval range = life_;
    double close = std::max(latest_finite(scenario_.times), 2 * start_);
    bool has_low = false;
    bool has_high = !is_reached;
    for (int round = 0; round < most_rounds && !(has_low && has_high); ++round) {
      const bool seeks_high = !has_high || round == 0;
      const double wanted = seeks_high ? above : std::min(above, risk_) / past_the_risk;
      correction = correction > 0 && std::isfinite(correction) ? correction : 1;
      const Interval found = rough_time([&](double time) { return correction * rough_by(time); },
                                        wanted, leeway, start_, range, close > 0 ? close : 1);
      // A guide may be sure of a jump that is not quite there, so each try for a low one goes back.
      const double back = std::exp(-first_step_back * std::pow(4, round - 1));
      close = seeks_high ? found.high : std::min(found.low, start_ + wait_until(close) * back);
      const std::vector<Estimate> part = sample(closing_in_on(close), brief_budget());
      has_low = has_low || std::ranges::any_of(part, [&](const Estimate& own) {
                  return own.interval.high < risk_;
                });
      has_high = has_high || part.back().interval.low >= risk_ || close >= life_.high;
      correction = std::isnan(part.back().value) ? correction : part.back().value / rough_by(close);
      range =
          has_high ? Interval{life_.low, std::min(close, life_.high)} : Interval{close, life_.high};
      if (!has_low) {
        prove_lower_limit();
        has_low = has_high && is_narrow();
      }
    }
  }

  [[nodiscard]] bool is_narrow() const {
    return life_.high <= (1 + 2 * sampler_.budget().precision) * life_.low;
  }

  void narrow() {
    constexpr int most_rounds = 2;
    constexpr double finest = 0.004;
    constexpr double coarsest = 0.15;
    constexpr double near_the_risk = 4;
    const double precision = sampler_.budget().precision;
    for (int round = 0; round < most_rounds; ++round) {
      if (std::isinf(life_.high) || is_narrow()) {
        return;
      }
      const double slope = std::log(at_high_ / at_low_) / std::log(life_.high / life_.low);
      SamplingBudget budget = sampler_.budget();
      budget.precision =
          slope > 0 ? std::clamp(0.8 * precision * slope, finest, coarsest) : precision;
      std::vector<double> times;
      const double first = wait_until(life_.low);
      for (int index = 1; index <= checkpoints; ++index) {
        times.push_back(
            start_ + first * std::pow(wait_until(life_.high) / first, index / (checkpoints + 1.0)));
      }
      times.push_back(life_.high);
      const double before = life_.high;
      if (sample(times, budget).back().value < near_the_risk * risk_ || life_.high == before) {
        return;
      }
    }
  }

  const ImportanceSampler& sampler_;
  const Scenario& scenario_;
  const PartGroup& group_;
  double risk_, start_;
  Interval life_;
  Estimate ever_{1, {1, 1}};            ///< The probability at endurance, if it had to be found.
  double at_low_ = NAN, at_high_ = NAN; ///< The same at the limits of the life.
  std::optional<double> crossing_;      ///< When the latest estimates reached the risk.
  std::map<double, double> rough_;
};

} // namespace

Estimate PartGroup::failure(const Scenario& scenario, Failures later) const {
  for (std::size_t crack = 0; crack < later.size(); ++crack) {
    later[crack] = among_survivors(later[crack], lost[crack]);
  }
  return survivors_of(scenario, lost, later);
}

Estimate sampled_life(const ImportanceSampler& sampler, const PartGroup& group, double risk,
                      const Interval& known) {
  Estimate life = LifeBySwarms(sampler, group, risk, known).find();
  // With atoms the life sits on a jump, which the samplers' rounding moves. The room is chosen.
  if (sampler.scenario().material.toughness_law().has_atoms()) {
    constexpr double rounding = 3e-4;
    life.interval = {std::max(life.interval.low * (1 - rounding), known.low),
                     std::min(life.interval.high * (1 + rounding), known.high)};
  }
  return life;
}

} // namespace fissura

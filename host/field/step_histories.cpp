#include "step_histories.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/parallel.hpp"
#include "flaw_history.hpp"

namespace fissura {

void StepHistories::add(const FieldPoint& point) {
  Step& step = steps_.try_emplace({point.order, point.step}, Step{steps_.size()}).first->second;
  if (point.volume == 0) {
    return;
  }
  flaws_.check_temperature(point);
  const WeibullLaw& law = flaws_.law();
  const LocalLaw local = flaws_.at(point.temperature);
  step.risk += point.volume / law.reference_volume *
               std::pow(flaws_.stress(point.principal, local.modulus) / local.scale, local.modulus);

  Tensor tensor = point.tensor;
  if (std::isnan(tensor[0])) {
    lacks_tensors_ = true;
    const auto [first, second, third] = point.principal;
    tensor = std::isnan(second) ? Tensor{first} : Tensor{first, second, third};
  } else if (law.on_surface) {
    const Tensor turned = in_axes(tensor, axes_of_face(point.normal));
    tensor = {turned[0], turned[1], 0, turned[3], 0, 0};
  }
  const std::size_t index =
      indices_.try_emplace({point.element, point.point}, indices_.size()).first->second;
  step.states.resize(std::max(step.states.size(), index + 1));
  State& state = step.states[index];
  std::ranges::transform(tensor, state.tensor.begin(),
                         [](double value) { return static_cast<float>(value); });
  state.temperature = static_cast<float>(point.temperature);
  state.volume = static_cast<float>(point.volume / law.reference_volume);
  ++step.points;
}

void StepHistories::close(const OwnSteps& steps) {
  if (!steps.times.empty() && steps.times.size() != steps_.size()) {
    throw InputError(steps.place,
                     fmt::format("the field has {} steps; give a time for each", steps_.size()));
  }
  if (steps_.size() < 2) {
    throw InputError(
        steps.place,
        "the field has only one step; remove this, and give its history as [[service]] steps");
  }
  if (lacks_tensors_ && flaws_.law().response().averages_directions()) {
    throw InputError(steps.place, "principal stresses do not say how the load turns from step to "
                                  "step, which this criterion needs; export the tensor");
  }
  for (const auto& [key, step] : steps_) {
    const double time =
        steps.times.empty() ? key.second * steps.time_unit : steps.times[times_.size()];
    if (time < (times_.empty() ? 0 : times_.back())) {
      throw InputError(
          steps.place,
          fmt::format(
              "step {} is at {:g} s, before the one that it follows; give rising step_times",
              times_.size() + 1, time));
    }
    if (step.points != indices_.size()) {
      throw InputError(
          steps.place,
          fmt::format("step {} has {} of the field's {} points; export all of them at every step",
                      times_.size() + 1, step.points, indices_.size()));
    }
    times_.push_back(time);
  }
}

std::vector<double> StepHistories::step_risks() const {
  std::vector<double> risks(steps_.size());
  for (const auto& [key, step] : steps_) {
    risks[step.arrival] = step.risk;
  }
  return risks;
}

/// Follows the flaws of one point at a time, each in a direction that is fixed in the body.
class StepHistories::PointRisk {
public:
  PointRisk(const StepHistories& all, const FlawStresses& stresses)
      : all_(all), stresses_(stresses) {}

  void add(std::size_t index, const std::vector<double>& times, std::optional<double> since,
           std::vector<double>& risks) {
    const double volume = all_.steps_.begin()->second.states[index].volume;
    const std::vector<std::vector<double>> felt = stresses_by_step(index);
    set_moments(index);
    std::vector<double> by_step(moments_.size());
    for (std::size_t flaw = 0; flaw < stresses_.weights().size(); ++flaw) {
      std::ranges::transform(moments_, by_step.begin(), [&](const Moment& moment) {
        return moment.share == 1
                   ? felt[moment.step][flaw]
                   : std::lerp(felt[moment.step - 1][flaw], felt[moment.step][flaw], moment.share);
      });
      history_.set_stresses(by_step);
      const double before = since ? history_.rank_by(*since) : 0;
      for (std::size_t time = 0; time < times.size(); ++time) {
        const double rank = times[time] > since.value_or(-1) ? history_.rank_by(times[time]) : 0;
        risks[time] +=
            rank > before * (1 + 1e-12) ? volume * stresses_.weights()[flaw] * (rank - before) : 0;
      }
    }
  }

private:
  /// A share of the way to a step from the one before.
  struct Moment {
    std::size_t step;
    double share;
  };

  /// Where the temperature changes much between steps, more are put between them.
  void set_moments(std::size_t index) {
    constexpr double moments_in_table = 128;
    const WeibullLaw& law = all_.flaws_.law();
    const std::vector<double>& rows = law.by_temperature.temperatures;
    std::vector<double> times;
    moments_.clear();
    laws_.clear();
    std::size_t number = 0;
    double before = all_.steps_.begin()->second.states[index].temperature;
    for (const auto& [key, step] : all_.steps_) {
      const double temperature = step.states[index].temperature;
      const double start = all_.times_[number == 0 ? 0 : number - 1];
      const double change = law.is_heated() && all_.times_[number] > start
                                ? std::abs(temperature - before) / (rows.back() - rows.front())
                                : 0;
      const int parts = 1 + static_cast<int>(moments_in_table * std::fmin(change, 1));
      for (int part = 1; part <= parts; ++part) {
        const double share = static_cast<double>(part) / parts;
        moments_.push_back({number, share});
        times.push_back(std::lerp(start, all_.times_[number], share));
        laws_.push_back(law_at(std::lerp(before, temperature, share)));
      }
      before = temperature;
      ++number;
    }
    history_.set_steps(times, laws_);
  }

  /// Its scale is that for the flaws of one direction.
  LocalLaw law_at(double temperature) {
    LocalLaw law = all_.flaws_.at(temperature);
    if (law.modulus != modulus_) {
      modulus_ = law.modulus;
      uniaxial_ = std::pow(stresses_.uniaxial_sum(modulus_), 1 / modulus_);
    }
    law.scale *= uniaxial_;
    return law;
  }

  /// The directions are densest about the largest stress of all.
  [[nodiscard]] std::vector<std::vector<double>> stresses_by_step(std::size_t index) const {
    const bool on_surface = all_.flaws_.law().on_surface;
    std::vector<Tensor> tensors;
    std::vector<Vector3> principals;
    for (const auto& [key, step] : all_.steps_) {
      const State& state = step.states[index];
      std::ranges::copy(state.tensor, tensors.emplace_back().begin());
      principals.push_back(on_surface ? stresses_in_face(tensors.back(), {0, 0, 1})
                                      : principal_stresses(tensors.back()));
    }
    const auto worst =
        static_cast<std::size_t>(std::ranges::max_element(principals) - principals.begin());
    const std::array<Vector3, 3> axes = principal_axes(tensors[worst]);
    std::vector<std::vector<double>> felt;
    for (std::size_t step = 0; step < tensors.size(); ++step) {
      felt.push_back(stresses_.of(on_surface ? tensors[step] : in_axes(tensors[step], axes),
                                  principals[step]));
    }
    return felt;
  }

  const StepHistories& all_;
  const FlawStresses& stresses_;
  std::vector<Moment> moments_;
  std::vector<LocalLaw> laws_;
  FlawHistory history_;
  double modulus_ = 0, uniaxial_ = 1;
};

std::vector<double> StepHistories::risks_by(const std::vector<double>& times,
                                            std::optional<double> since) const {
  const WeibullLaw& law = flaws_.law();
  const int order = static_cast<int>(6 + 2 * std::sqrt(law.modulus)) * (law.on_surface ? 2 : 1);
  const FlawStresses stresses(law, order, DirectionSpan::whole);
  constexpr std::size_t shares = 256; // Fixed, so that threads do not change the sum.
  std::vector<std::vector<double>> sums(shares, std::vector<double>(times.size()));
  parallel_for(shares, [&](std::size_t share) {
    PointRisk point(*this, stresses);
    for (std::size_t index = share; index < indices_.size(); index += shares) {
      point.add(index, times, since, sums[share]);
    }
  });
  std::vector<double> risks(times.size());
  for (const std::vector<double>& sum : sums) {
    std::ranges::transform(risks, sum, risks.begin(), std::plus());
  }
  return risks;
}

} // namespace fissura

#include "step_histories.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <numbers>
#include <numeric>
#include <tuple>

#include "fissura/base/parallel.hpp"

namespace fissura {
namespace {

struct Pick {
  std::size_t index;
  double weight;
};

/// Systematic sampling of about `count` items. One whose importance is over the interval is always
/// picked, with a weight of 1.
std::vector<Pick> systematic_picks(const std::vector<double>& importance, std::size_t count,
                                   double offset) {
  const bool takes_all = importance.size() <= count;
  const double interval =
      std::accumulate(importance.begin(), importance.end(), 0.0) / static_cast<double>(count);
  std::vector<Pick> picks;
  for (std::size_t index = 0; index < importance.size() && interval > 0; ++index) {
    const double chance = takes_all ? 1 : importance[index] / interval;
    if (chance >= 1) {
      picks.push_back({index, 1});
    } else if (offset += chance; offset >= 1) {
      offset -= 1;
      picks.push_back({index, 1 / chance});
    }
  }
  return picks;
}

/// The mixes that guide a sample need not show the flaws that matter in the end: those that a proof
/// test misses, or that a long step between the extremes grows. So a part of the sample goes by
/// ever flatter powers of the importance, and the last by none. This is a defensive mixture
/// (Hesterberg, 1995), whose scatter shows the error where a sharp sample would see nothing.
std::vector<double> flattened(const std::vector<double>& importance) {
  struct Part {
    double power, share;
  };
  constexpr std::array<Part, 4> parts{{{1, 0.7}, {0.4, 0.1}, {0.15, 0.1}, {0, 0.1}}};
  std::vector<double> mixture(importance.size());
  std::vector<double> powers(importance.size());
  for (const Part& part : parts) {
    std::ranges::transform(importance, powers.begin(),
                           [&](double own) { return std::pow(own, part.power); });
    const double sum = std::accumulate(powers.begin(), powers.end(), 0.0);
    for (std::size_t index = 0; index < mixture.size() && sum > 0; ++index) {
      mixture[index] += part.share * powers[index] / sum;
    }
  }
  return mixture;
}

StepCycle cycle_among(const std::vector<double>& times, const OwnSteps& steps) {
  if (steps.repeats == 1) {
    return {};
  }
  const std::optional<double> from = steps.repeat_from ? steps.repeat_from : steps.proof_until;
  const double start = from.value_or(0);
  // Files round their times.
  const auto after = std::ranges::upper_bound(times, start * (1 + 1e-9));
  if (after == times.end()) {
    throw InputError(
        steps.repeat_place,
        fmt::format("no step comes after {:g} s, so nothing can repeat; remove repeat, "
                    "or give an earlier repeat_from or proof_until",
                    start));
  }
  return {from ? static_cast<std::size_t>(after - times.begin()) : 0, start, steps.repeats};
}

} // namespace

std::size_t StepHistories::index_of(const FieldPoint& point) {
  return indices_.try_emplace({point.element, point.point}, indices_.size()).first->second;
}

StepHistories::HeldTensor StepHistories::held_tensor(const FieldPoint& point) const {
  Tensor tensor = point.tensor;
  if (std::isnan(tensor[0])) {
    const auto [first, second, third] = point.principal;
    tensor = std::isnan(second) ? Tensor{first} : Tensor{first, second, third};
  } else if (flaws_.law().on_surface) {
    const Tensor turned = in_axes(tensor, axes_of_face(point.normal));
    tensor = {turned[0], turned[1], 0, turned[3], 0, 0};
  }
  HeldTensor held{};
  std::ranges::transform(tensor, held.begin(),
                         [](double value) { return static_cast<float>(value); });
  return held;
}

void StepHistories::add_load(const FieldPoint& point, std::size_t load) {
  if (point.volume > 0) {
    const std::size_t index = index_of(point);
    std::vector<HeldTensor>& tensors = loads_.at(load);
    tensors.resize(std::max(tensors.size(), index + 1));
    tensors[index] = held_tensor(point);
  }
}

void StepHistories::add(const FieldPoint& point) {
  Step& step = steps_.try_emplace({point.order, point.step}, Step{steps_.size()}).first->second;
  if (point.volume == 0) {
    return;
  }
  flaws_.check_temperature(point);
  const WeibullLaw& law = flaws_.law();
  const LocalLaw local = flaws_.at(point.temperature);
  const double stress = flaws_.stress(point.principal, local.modulus);
  const double volume = law.terms[0].coefficient * point.volume / law.reference_volume;
  const double risk = volume * std::pow(stress / local.scale, local.modulus);
  const double grown_risk = std::min(
      risk * std::pow(local.lasting_strength(stress) / std::max(stress, 1e-300), local.modulus),
      1e290);
  step.risk += risk;
  step.grown_risk += grown_risk;

  lacks_tensors_ = lacks_tensors_ || std::isnan(point.tensor[0]);
  const std::size_t index = index_of(point);
  step.states.resize(std::max(step.states.size(), index + 1));
  State& state = step.states[index];
  state.tensor = held_tensor(point);
  state.temperature = static_cast<float>(point.temperature);
  state.volume = static_cast<float>(volume);
  state.log_risk = static_cast<float>(std::log(risk));
  state.log_grown_risk = static_cast<float>(std::log(grown_risk));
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
  cycle_ = cycle_among(times_, steps);
  weigh_steps();
}

void StepHistories::weigh_steps() {
  for (const auto& [key, step] : steps_) {
    most_risk_ = std::max(most_risk_, step.risk);
    most_grown_risk_ = std::max(most_grown_risk_, step.grown_risk);
  }
}

std::vector<double> StepHistories::step_risks() const {
  std::vector<double> risks(steps_.size());
  for (const auto& [key, step] : steps_) {
    risks[step.arrival] = step.risk;
  }
  return risks;
}

std::vector<double> StepHistories::importance(std::size_t index) const {
  const auto share = [](double logarithm, double whole, double most) {
    return std::exp(logarithm) / (whole + 1e-9 * most + 1e-300);
  };
  std::vector<double> shares;
  for (const auto& [key, step] : steps_) {
    const State& state = step.states[index];
    shares.push_back(share(state.log_risk, step.risk, most_risk_) +
                     share(state.log_grown_risk, step.grown_risk, most_grown_risk_));
  }
  return shares;
}

/// A flaw costs in proportion to its steps, and far more if its law changes between them.
std::size_t StepHistories::affordable_flaws() const {
  const WeibullLaw& law = flaws_.law();
  double moments = 0;
  const Step* before = &steps_.begin()->second;
  for (const auto& [key, step] : steps_) {
    for (std::size_t index = 0; index < indices_.size(); ++index) {
      moments +=
          parts_between(law, before->states[index].temperature, step.states[index].temperature);
    }
    before = &step;
  }
  const double each = moments / static_cast<double>(indices_.size()) * (law.is_heated() ? 8 : 1);
  return static_cast<std::size_t>(std::clamp(1e6 / each, 2e3, 5e4));
}

/// Directions are fixed in the body, and densest about the largest stress of all.
std::vector<std::vector<double>> StepHistories::stresses_by_step(std::size_t index,
                                                                 const FlawStresses& directions,
                                                                 SampledPoint& point) const {
  const bool on_surface = flaws_.law().on_surface;
  std::vector<Tensor> tensors;
  std::vector<Vector3> principals;
  for (const auto& [key, step] : steps_) {
    std::ranges::copy(step.states[index].tensor, tensors.emplace_back().begin());
    principals.push_back(on_surface ? stresses_in_face(tensors.back(), {0, 0, 1})
                                    : principal_stresses(tensors.back()));
  }
  const auto worst =
      static_cast<std::size_t>(std::ranges::max_element(principals) - principals.begin());
  const std::array<Vector3, 3> axes = principal_axes(tensors[worst]);
  for (std::size_t load = 0; load < limits::loads && !loads_[load].empty(); ++load) {
    Tensor& tensor = point.loads[load];
    std::ranges::copy(loads_[load][index], tensor.begin());
    tensor = on_surface ? tensor : in_axes(tensor, axes);
  }
  std::vector<std::vector<double>> felt;
  felt.reserve(tensors.size());
  for (std::size_t step = 0; step < tensors.size(); ++step) {
    felt.push_back(
        directions.of(on_surface ? tensors[step] : in_axes(tensors[step], axes), principals[step]));
  }
  return felt;
}

SampledPoint StepHistories::sample_point(std::size_t index, double weight,
                                         const FlawStresses& directions, std::size_t most,
                                         double offset) const {
  SampledPoint point;
  for (const auto& [key, step] : steps_) {
    point.temperatures.push_back(step.states[index].temperature);
  }
  const std::vector<std::vector<double>> felt = stresses_by_step(index, directions, point);
  const std::vector<double> by_step = importance(index);
  std::vector<double> by_direction(directions.weights().size());
  for (std::size_t step = 0; step < felt.size(); ++step) {
    const double highest = std::ranges::max(felt[step]);
    const double modulus = flaws_.at(point.temperatures[step]).modulus;
    for (std::size_t flaw = 0; highest > 0 && flaw < by_direction.size(); ++flaw) {
      by_direction[flaw] += by_step[step] * directions.weights()[flaw] *
                            std::pow(felt[step][flaw] / highest, modulus);
    }
  }
  by_direction = flattened(by_direction);
  weight *= steps_.begin()->second.states[index].volume;
  for (const Pick& pick : systematic_picks(by_direction, most, offset)) {
    SampledFlaw flaw{weight * pick.weight * directions.weights()[pick.index],
                     std::vector<double>(felt.size()), pick.index};
    std::ranges::transform(felt, flaw.stresses.begin(),
                           [&](const std::vector<double>& step) { return step[pick.index]; });
    point.flaws.push_back(std::move(flaw));
  }
  return point;
}

/// For mixes, points stand beside those that matter under the same mix, and as much so, in order of
/// importance. They fare alike in service, so that even a small sample has its share of each kind.
std::vector<std::size_t> StepHistories::order_of_points() const {
  std::vector<std::size_t> order(indices_.size());
  std::iota(order.begin(), order.end(), 0);
  if (loads_[0].empty()) {
    return order;
  }
  constexpr double classes = 16;
  std::vector<std::tuple<std::ptrdiff_t, long, double>> kinds(order.size());
  for (const std::size_t index : order) {
    const std::vector<double> by_step = importance(index);
    const auto most = std::ranges::max_element(by_step);
    const double sum = std::accumulate(by_step.begin(), by_step.end(), 0.0);
    kinds[index] = {most - by_step.begin(), sum > 0 ? std::lround(classes * *most / sum) : 0, sum};
  }
  std::ranges::stable_sort(order, {}, [&](std::size_t index) { return kinds[index]; });
  return order;
}

FlawSample StepHistories::sample(double offset, std::size_t flaws) const {
  // The directions of a point share some work, but a small sample is better spread over points.
  constexpr std::size_t small_sample = 2000;
  const std::size_t least_directions = flaws < small_sample ? 1 : 8;
  const WeibullLaw& law = flaws_.law();
  const int order = static_cast<int>(6 + 2 * std::sqrt(law.modulus)) * (law.on_surface ? 2 : 1);
  FlawSample sample{&flaws_, FlawStresses(law, order, DirectionSpan::whole), times_, cycle_};
  std::vector<double> by_point(indices_.size());
  const std::vector<std::size_t> points = order_of_points();
  for (std::size_t index = 0; index < by_point.size(); ++index) {
    const std::vector<double> by_step = importance(points[index]);
    by_point[index] = std::accumulate(by_step.begin(), by_step.end(), 0.0);
  }
  by_point = flattened(by_point);
  const std::vector<Pick> picks = systematic_picks(
      by_point, flaws / std::min(sample.directions.weights().size(), least_directions), offset);
  sample.points.resize(picks.size());
  parallel_for(picks.size(), [&](std::size_t pick) {
    const double own_offset = std::fmod(offset + std::numbers::phi * static_cast<double>(pick), 1);
    sample.points[pick] =
        sample_point(points[picks[pick].index], picks[pick].weight, sample.directions,
                     std::max(flaws / picks.size(), least_directions), own_offset);
  });
  return sample;
}

} // namespace fissura

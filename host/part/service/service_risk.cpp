#include "service_risk.hpp"

#include <algorithm>

#include "fissura/base/format.hpp"

namespace fissura {
namespace {

std::vector<double> as_probabilities(std::vector<double> risks) {
  std::ranges::transform(risks, risks.begin(), [](double risk) { return -std::expm1(-risk); });
  return risks;
}

/// The last time at which the risk is still within the target, to 1e-5 of the time since the start.
/// Several times are tried at once, since each pass may go over the whole field.
double life_within(const RiskOverTime& risks, std::optional<double> since, double target) {
  constexpr int parts = 4;
  const double start = since.value_or(0);
  double low = std::max(1e-9, 1e-12 * start);
  double high = limits::longest_time;
  const std::vector<double> ends = risks({start + low, start + high, infinity}, since);
  if (ends[0] > target) {
    return start;
  }
  if (ends[1] <= target) {
    return ends[2] <= target ? HUGE_VAL : high;
  }
  while (high > low * (1 + 1e-5)) {
    const double ratio = std::pow(high / low, 1.0 / parts);
    std::vector<double> times;
    for (int part = 1; part < parts; ++part) {
      times.push_back(start + low * std::pow(ratio, part));
    }
    const auto within =
        std::ranges::count_if(risks(times, since), [&](double risk) { return risk <= target; });
    low *= std::pow(ratio, within);
    high = low * ratio;
  }
  return start + low;
}

std::vector<double> times_of_curve(const ServiceRisk& service, const std::vector<double>& changes) {
  constexpr int points = 40;
  std::vector<double> marks = service.times;
  const double life = service.proofs.empty() ? service.life : service.proofs.back().survivor_life;
  marks.push_back(life > 1e-3 && life < 1e3 * seconds_per_year ? 2 * life : 0);
  std::vector<double> times;
  for (std::size_t change = 0; changes.size() <= points && change < changes.size(); ++change) {
    marks.push_back(changes[change]);
    if (changes[change] > 0) {
      times.insert(times.end(), {changes[change], changes[change] * (1 + 1e-9)});
    }
  }
  std::erase_if(marks, [](double time) { return time == 0 || std::isinf(time); });
  const double from = marks.empty() ? 1 : std::ranges::min(marks) / 10;
  const double to = marks.empty() ? seconds_per_year : std::ranges::max(marks);
  for (int point = 0; point <= points; ++point) {
    times.push_back(from * std::pow(to / from, static_cast<double>(point) / points));
  }
  std::ranges::sort(times);
  return times;
}

} // namespace

ServiceRisk assess_service(const RiskOverTime& risks, const std::vector<double>& times,
                           std::vector<FieldProof> proofs, const std::vector<double>& changes,
                           double target_probability) {
  const double target = -std::log1p(-target_probability);
  for (FieldProof& proof : proofs) {
    proof.lost = as_probabilities(risks({proof.end}, {}))[0];
    proof.survivors = as_probabilities(risks(times, proof.end));
    proof.survivor_life = life_within(risks, proof.end, target);
  }
  ServiceRisk service{times, as_probabilities(risks(times, {})), life_within(risks, {}, target),
                      std::move(proofs)};
  service.curve_times = times_of_curve(service, changes);
  service.failure_curve = as_probabilities(risks(service.curve_times, {}));
  if (!service.proofs.empty()) {
    service.survivor_curve =
        as_probabilities(risks(service.curve_times, service.proofs.back().end));
  }
  return service;
}

} // namespace fissura

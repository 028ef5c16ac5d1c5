#include "replicates.hpp"

#include <algorithm>

namespace fissura {

ServiceRisk Replicates::assess(const std::vector<double>& times, std::vector<FieldProof> proofs,
                               const std::vector<double>& changes,
                               double target_probability) const {
  ServiceRisk service = assess_service(std::bind_front(&Replicates::mean, this), times,
                                       std::move(proofs), changes, target_probability);
  constexpr double least_share_of_target = 1e-3; // Smaller risks decide nothing.
  const double least = least_share_of_target * target_probability;
  service.sampling_error = relative_error(times, {}, least);
  for (const FieldProof& proof : service.proofs) {
    service.sampling_error =
        std::max(service.sampling_error, relative_error(times, proof.end, least));
  }
  return service;
}

std::array<std::vector<double>, Replicates::count>
Replicates::each(const std::vector<double>& times, std::optional<double> since) const {
  std::array<std::vector<double>, count> risks;
  for (std::size_t replicate = 0; replicate < count; ++replicate) {
    std::vector<double>& sum = risks[replicate];
    sum.resize(times.size());
    for (const RiskOverTime& sample : samples_[replicate]) {
      std::ranges::transform(sum, sample(times, since), sum.begin(), std::plus());
    }
  }
  return risks;
}

std::vector<double> Replicates::mean(const std::vector<double>& times,
                                     std::optional<double> since) const {
  std::vector<double> means(times.size());
  for (const std::vector<double>& risks : each(times, since)) {
    std::ranges::transform(means, risks, means.begin(),
                           [](double sum, double risk) { return sum + risk / count; });
  }
  return means;
}

double Replicates::relative_error(const std::vector<double>& times, std::optional<double> since,
                                  double least) const {
  constexpr double students_t = 3.18; // For 95 %, with three degrees of freedom.
  constexpr double risk_of_all_failing = 10;
  const std::array<std::vector<double>, count> risks = each(times, since);
  double error = 0;
  for (std::size_t time = 0; time < times.size(); ++time) {
    double mean = 0;
    double squares = 0;
    for (const std::vector<double>& own : risks) {
      mean += own[time] / count;
    }
    for (const std::vector<double>& own : risks) {
      squares += (own[time] - mean) * (own[time] - mean);
    }
    if (mean > least && mean < risk_of_all_failing) {
      error = std::max(error, students_t * std::sqrt(squares / (count * (count - 1))) / mean);
    }
  }
  return error;
}

} // namespace fissura

#include "own_steps.hpp"

#include <algorithm>
#include <deque>

#include "fissura/field/checked_read.hpp"
#include "service_risk.hpp"
#include "step_histories.hpp"

namespace fissura {
namespace {

/// Four samples of every population. Their mean is the answer, and their scatter its error.
class Replicates {
public:
  explicit Replicates(const std::deque<StepHistories>& histories) {
    for (std::size_t replicate = 0; replicate < count; ++replicate) {
      for (const StepHistories& history : histories) {
        samples_[replicate].push_back(
            history.sample((static_cast<double>(replicate) + 0.5) / count));
      }
    }
  }

  [[nodiscard]] std::vector<double> mean(const std::vector<double>& times,
                                         std::optional<double> since) const {
    std::vector<double> means(times.size());
    for (const std::vector<double>& risks : each(times, since)) {
      std::ranges::transform(means, risks, means.begin(),
                             [](double sum, double risk) { return sum + risk / count; });
    }
    return means;
  }

  /// The largest among the risks that are over `least`, and not so large that all parts fail.
  [[nodiscard]] double relative_error(const std::vector<double>& times, std::optional<double> since,
                                      double least) const {
    constexpr double students_t = 3.18;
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
      if (mean > least && mean < 10) {
        error = std::max(error, students_t * std::sqrt(squares / (count * (count - 1))) / mean);
      }
    }
    return error;
  }

private:
  static constexpr std::size_t count = 4;

  [[nodiscard]] std::array<std::vector<double>, count> each(const std::vector<double>& times,
                                                            std::optional<double> since) const {
    std::array<std::vector<double>, count> risks;
    for (std::size_t replicate = 0; replicate < count; ++replicate) {
      std::vector<double>& sum = risks[replicate];
      sum.resize(times.size());
      for (const FlawSample& sample : samples_[replicate]) {
        std::ranges::transform(sum, sample.risks_by(times, since), sum.begin(), std::plus());
      }
    }
    return risks;
  }

  std::array<std::vector<FlawSample>, count> samples_;
};

} // namespace

std::uint64_t follow_own_steps(const std::vector<FlawSource>& sources, std::vector<double> times,
                               const OwnSteps& steps, WeakestLink& result) {
  std::deque<StepHistories> histories;
  for (const FlawSource& source : sources) {
    const std::size_t first = histories.size();
    for (const FlawPopulation* flaws : source.populations) {
      histories.emplace_back(*flaws);
    }
    FieldSink sink = source.sink([&](std::size_t population, const FieldPoint& point) {
      histories[first + population].add(point);
    });
    sink.follows_history = true;
    sink.resolves_unloading = false;
    read_checked(*source.field, sink);
  }
  std::vector<double> step_risks;
  for (StepHistories& history : histories) {
    history.close(steps);
    if (history.times() != histories[0].times()) {
      throw InputError(steps.place,
                       "the faces have other steps than the field; export both at the same times");
    }
    step_risks.resize(history.times().size());
    std::ranges::transform(step_risks, history.step_risks(), step_risks.begin(), std::plus());
  }
  const Replicates replicates(histories);
  const auto risks = [&](const std::vector<double>& by, std::optional<double> since) {
    return replicates.mean(by, since);
  };
  const std::vector<double>& own = histories[0].times();
  if (times == std::vector{0.0, infinity}) {
    times.insert(times.begin() + 1, own.begin(), own.end());
    times.erase(std::unique(times.begin(), times.end()), times.end());
  }
  std::vector<FieldProof> proofs;
  if (steps.proof_until) {
    const auto step = std::ranges::lower_bound(own, *steps.proof_until * (1 - 1e-9)) - own.begin();
    proofs.push_back({static_cast<std::size_t>(step), *steps.proof_until});
  }
  result.service = assess_service(risks, times, proofs, own, result.target_probability);
  result.service->by_own_steps = true;
  const double least = 1e-3 * result.target_probability;
  result.service->sampling_error =
      std::max(replicates.relative_error(times, {}, least),
               steps.proof_until ? replicates.relative_error(times, steps.proof_until, least) : 0);
  return static_cast<std::uint64_t>(std::ranges::max_element(step_risks) - step_risks.begin()) + 1;
}

} // namespace fissura

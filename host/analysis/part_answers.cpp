#include "part_answers.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/solver/part_limits.hpp"
#include "sampled_life.hpp"
#include "solved_figures.hpp"

namespace fissura {
namespace {

/// The work falls as the square of the precision that is asked, and a coarse guide then serves.
SamplingBudget budget_for(double precision) {
  constexpr swarm::GuideSize coarse{32, 128};
  constexpr double least_share = 0.01;
  const SamplingBudget usual;
  const double share = std::pow(usual.precision / precision, 2);
  return {precision, usual.work * std::clamp(share, least_share, 1.0),
          share < 1 ? coarse : usual.guide};
}

} // namespace

class PartAnswers::Work {
public:
  Work(const Scenario& scenario, double risk, std::optional<double> passed, double precision,
       std::uint64_t seed)
      : limits(scenario, risk, passed), test_end(passed),
        sampler(scenario, seed, {"cpu"}, budget_for(precision)) {}

  [[nodiscard]] Failures sampled_cracks(const Window& window) const {
    Failures cracks;
    for (std::size_t crack = 0; crack < sampler.scenario().cracks.size(); ++crack) {
      cracks.push_back(sampler.chance(crack, window).estimate);
    }
    return cracks;
  }

  [[nodiscard]] PartGroup group() const {
    return {test_end, test_end ? sampled_cracks({{}, *test_end})
                               : Failures(sampler.scenario().cracks.size())};
  }

  /// The solver spares itself the digits of probabilities far below the risk, and so does this.
  [[nodiscard]] bool is_wide(const Interval& found) const {
    constexpr double negligible_share = 1e-5;
    return found.high > negligible_share * limits.risk() &&
           is_wider_than({(found.low + found.high) / 2, found}, sampler.budget().precision);
  }

  PartLimits limits;
  std::optional<double> test_end;
  ImportanceSampler sampler;
};

PartAnswers::PartAnswers(const Scenario& scenario, double risk, std::optional<double> passed,
                         double precision, std::uint64_t seed)
    : work_(std::make_unique<Work>(scenario, risk, passed, precision, seed)) {}

PartAnswers::~PartAnswers() = default;

Estimate PartAnswers::failure(double time) {
  if (work_->test_end && time <= *work_->test_end) {
    return {};
  }
  const Interval found = work_->limits.at(time);
  const Estimate middle{(found.low + found.high) / 2, found};
  const Estimate solved{is_supported(middle) ? middle.value : NAN, found};
  if (!work_->is_wide(found)) {
    return solved;
  }
  const Scenario& scenario = work_->sampler.scenario();
  return better_of(
      solved, !has_exact_solution(scenario),
      work_->group().failure(scenario, work_->sampled_cracks({work_->test_end, time})));
}

Estimate PartAnswers::life() {
  const double middle = work_->limits.quick_life();
  const Interval there = work_->limits.at(middle);
  const double risk = work_->limits.risk();
  const Interval& limits = work_->limits.life();
  const bool is_proved = (std::isinf(middle) && there.high < risk) || limits.high == 0;
  if (is_proved) {
    return {middle, {middle, middle}};
  }
  if (work_->is_wide(there)) {
    return sampled_life(work_->sampler, work_->group(), risk, limits);
  }
  return {middle, {std::min(limits.low, middle), std::max(limits.high, middle)}};
}

} // namespace fissura

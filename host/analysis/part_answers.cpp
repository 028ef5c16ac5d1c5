#include "part_answers.hpp"

#include <cmath>

#include "fissura/solver/part_limits.hpp"

namespace fissura {

class PartAnswers::Work {
public:
  Work(const Scenario& scenario, double risk, std::optional<double> passed)
      : limits(scenario, risk, passed), test_end(passed) {}

  PartLimits limits;
  std::optional<double> test_end;
};

PartAnswers::PartAnswers(const Scenario& scenario, double risk, std::optional<double> passed,
                         double /*precision*/, std::uint64_t /*seed*/)
    : work_(std::make_unique<Work>(scenario, risk, passed)) {}

PartAnswers::~PartAnswers() = default;

Estimate PartAnswers::failure(double time) {
  if (work_->test_end && time <= *work_->test_end) {
    return {};
  }
  const Interval found = work_->limits.at(time);
  const Estimate middle{(found.low + found.high) / 2, found};
  return {is_supported(middle) ? middle.value : NAN, found};
}

Estimate PartAnswers::life() {
  const double earliest = work_->limits.quick_life();
  if (earliest == 0 || std::isinf(earliest)) {
    return {earliest, {earliest, earliest}};
  }
  const Interval& limits = work_->limits.life();
  return {earliest, {std::min(limits.low, earliest), std::max(limits.high, earliest)}};
}

} // namespace fissura

#include "uncertainty_study.hpp"

#include <algorithm>

namespace fissura {

void SolutionCount::add(bool rough) {
  const std::scoped_lock lock(mutex_);
  rough_ += rough ? 1 : 0;
  report(std::min<std::uint64_t>(++solved_, planned_ - 1));
}

void SolutionCount::add_unplanned() {
  check_in();
  const std::scoped_lock lock(mutex_);
  ++unplanned_;
}

void SolutionCount::finish(Uncertainty& result) {
  result.solutions = solved_ + unplanned_;
  result.rough = rough_;
  report(planned_);
}

void SolutionCount::report(std::uint64_t done) {
  task_.set_done(done);
  if (progress_) {
    progress_(done, planned_);
  }
}

Estimate Study::close_failure(const InputValues& values) const {
  count.add_unplanned();
  return DrawnPart(scenarios.whole(values), problem.risk, problem.seed, DrawnPart::close_precision)
      .failure(times.back());
}

} // namespace fissura

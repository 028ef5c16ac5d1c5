#include "fissura/fit/minimise.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <memory>

#include <nlopt.h>

#include "fissura/base/errors.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/base/require.hpp"

namespace fissura {
namespace {

struct Search {
  const Objective& objective;
  nlopt_opt optimiser;
  std::exception_ptr failure;
};

double evaluate(unsigned size, const double* point, double* /*gradient*/, void* data) {
  Search& search = *static_cast<Search*>(data);
  try {
    check_in();
    const double value = search.objective({point, point + size});
    return std::isnan(value) ? HUGE_VAL : value;
  } catch (...) { // An exception cannot pass through C.
    search.failure = std::current_exception();
    nlopt_force_stop(search.optimiser);
    return HUGE_VAL;
  }
}

} // namespace

std::vector<double> minimise(const Objective& objective, std::vector<double> start,
                             const SearchBox& box) {
  require(objective && !start.empty(), "there is nothing to minimise; give a function and a start");
  require(box.low.size() >= start.size() && box.high.size() >= start.size(),
          "the box has too few limits; give both for each parameter");
  for (std::size_t index = 0; index < start.size(); ++index) {
    require(box.low[index] <= box.high[index], "the box is empty; put each low below its high");
  }
  require_within("box.first_step", box.first_step, bounds::finite_positive);
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimiser(
      nlopt_create(NLOPT_LN_NELDERMEAD, static_cast<unsigned>(start.size())), nlopt_destroy);
  Search search{objective, optimiser.get(), nullptr};
  for (std::size_t index = 0; index < start.size(); ++index) {
    start[index] = std::clamp(start[index], box.low[index], box.high[index]);
  }
  double least = 0;
  const auto results = {nlopt_set_min_objective(search.optimiser, evaluate, &search),
                        nlopt_set_lower_bounds(search.optimiser, box.low.data()),
                        nlopt_set_upper_bounds(search.optimiser, box.high.data()),
                        nlopt_set_initial_step1(search.optimiser, box.first_step),
                        nlopt_set_xtol_abs1(search.optimiser, box.tolerance),
                        nlopt_set_maxeval(search.optimiser, 3000),
                        nlopt_optimize(search.optimiser, start.data(), &least)};
  if (search.failure) {
    std::rethrow_exception(search.failure);
  }
  if (std::ranges::any_of(results, [](nlopt_result result) {
        return result < 0 && result != NLOPT_ROUNDOFF_LIMITED;
      })) {
    throw MachineError("the optimiser failed");
  }
  return start;
}

} // namespace fissura

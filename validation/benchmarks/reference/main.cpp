// Reads a problem and a question from standard input, and prints the answer.
//   scale:   a time and a probability; prints the factor on the loads
//   pilot:   as for chances, but cheaply and roughly, for making scenarios
//   chances: a seed, a budget of work, and the windows' openings and closings; prints, for each
//            window, the estimates of independent replicas
#include <iostream>
#include <string_view>

#include "load_scale.hpp"
#include "particles.hpp"

namespace reference {
namespace {

constexpr std::size_t replicas = 16;
constexpr double good_error = 3e-3, negligible = 1e-22;
constexpr double work_of_resampling = 5;

bool good_enough(const Reals& estimates) {
  const double mean = std::accumulate(estimates.begin(), estimates.end(), 0.0) / replicas;
  if (mean < negligible)
    return mean > 0;
  double squares = 0;
  for (const double estimate : estimates)
    squares += std::pow(estimate / mean - 1, 2);
  return std::sqrt(squares / replicas / (replicas - 1)) < good_error;
}

/// A small trial, and if that is not enough a fresh run that spends the budget.
Reals estimate(Problem& problem, Window window, double budget, std::mt19937_64& random) {
  const auto cells = static_cast<double>(problem.path.cells());
  std::size_t levels = 0;
  for (const Block& block : problem.service.blocks())
    levels += block.width();
  const double work_of_node = cells * 40 * (8 + 0.6 * static_cast<double>(levels));
  const LookAhead ahead(problem, window,
                        static_cast<int>(std::clamp(0.15 * budget / work_of_node, 12.0, 200.0)));
  Particles particles(problem, window, ahead);
  Reals estimates(replicas);
  const auto run = [&](double count) {
    for (double& found : estimates)
      found = particles.estimate(static_cast<std::size_t>(count), random);
  };
  const double trial = std::clamp(budget / (40 * work_of_node), 24.0, 500.0);
  const double before = problem.service.work();
  run(trial);
  const double spent =
      problem.service.work() - before + work_of_resampling * replicas * trial * cells;
  if (!good_enough(estimates) && budget > 2 * spent)
    run(std::min(trial * budget / spent, 2e4));
  return estimates;
}

Reals pilot(Problem& problem, Window window, std::mt19937_64& random) {
  constexpr int nodes = 6;
  constexpr std::size_t count = 200;
  const LookAhead ahead(problem, window, nodes);
  return {Particles(problem, window, ahead).estimate(count, random)};
}

} // namespace
} // namespace reference

int main(int count, char** words) {
  using namespace reference;
  std::ios::sync_with_stdio(false);
  std::cout.precision(17);
  Problem problem(std::cin);
  const std::string_view question = count > 1 ? words[1] : "";
  if (question == "scale") {
    const double time = read_number(std::cin);
    std::cout << load_scale(problem, time, read_number(std::cin)) << '\n';
    return std::cin ? 0 : 1;
  }
  std::mt19937_64 random(static_cast<unsigned>(read_number(std::cin)));
  const double budget = read_number(std::cin);
  const Reals openings = read_list(std::cin), closings = read_list(std::cin);
  for (std::size_t index = 0; index < openings.size(); ++index) {
    const Window window{openings[index], closings[index]};
    for (const double found : question == "pilot" ? pilot(problem, window, random)
                                                  : estimate(problem, window, budget, random))
      std::cout << found << ' ';
    std::cout << '\n';
  }
  return std::cin ? 0 : 1;
}

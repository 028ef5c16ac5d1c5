#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "fissura/solver/solver.hpp"

// Formulas for the reach probability: the built-in ones, and a user's own.

namespace fissura {

/// What a formula is told of a crack.
struct FormulaCrack {
  const Scenario& scenario;
  const Material& material;
  const Crack& crack;
  const CrackSolver& solver;
  const std::vector<double>& edges;
  /// By grain, the K that its toughness is set against: under the factors with which service
  /// starts, and over any toughness scale.
  std::vector<double> k;

  /// `solver` is that of the scenario's crack of this number.
  FormulaCrack(const Scenario& whole, std::size_t number, const CrackSolver& own_solver);
};

struct Formula {
  using Function = std::function<std::vector<double>(const FormulaCrack&, double time)>;

  std::string name;
  /// The reach at every edge. The time is in seconds, and may be 0 or infinity. It gives NaN at an
  /// edge where it does not apply, and may give nothing if that is all of them.
  Function reach;
  /// If it is known only at some times, as a table is, those in rising order.
  std::vector<double> times{};
  /// Otherwise it is called only on the caller's thread.
  bool is_thread_safe = false;
};

/// `paper`, `paper_grains`, `bound` and `saddle`. The first two take this factor on time.
std::vector<Formula> built_in_formulas(double time_factor);
bool is_built_in_formula(std::string_view name);

/// Throws InputError unless each is whole, and has a name of its own that nothing built in has.
void check_own_formulas(const std::vector<Formula>& formulas);

/// By time and edge. Throws InputError if the formula gives another number of values, or an
/// infinite one.
Matrix<double> evaluate(const Formula& formula, const FormulaCrack& crack,
                        const std::vector<double>& times);

/// The exact solution alone: its first three formulas are NaN.
Solution solve_exactly(const Scenario& scenario, std::optional<double> time_factor = {});

/// Evaluates them at the solution's times.
void add_formulas(Solution& solution, const std::vector<Formula>& formulas);

} // namespace fissura

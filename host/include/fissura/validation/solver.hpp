#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "fissura/model/solution.hpp"

// Probabilities without sampling. Nothing here uses the kernels or their tables.

namespace fissura {

/// How much time may go into a case where inversion does not converge at once.
enum class Effort : std::uint8_t { quick, thorough };

/// Whether the probabilities are known at every time, and not merely bounded at some.
bool has_exact_solution(const Scenario& scenario);

/// What is exactly known of one crack. The scenario must outlive it.
class CrackSolver {
public:
  CrackSolver(const Scenario& scenario, const Crack& crack);

  [[nodiscard]] const Grains& grains() const { return grains_; }
  [[nodiscard]] Reach exact(double time, Effort effort = Effort::thorough) const;
  /// In the order of `approximation_names`; empty where one does not apply.
  [[nodiscard]] std::array<std::vector<double>, 3> approximate(double time,
                                                               double time_factor) const;
  /// P(a grain arrests the crack), under the first service factor.
  [[nodiscard]] std::vector<double> arrest_chances() const;

private:
  [[nodiscard]] Reach under_constant_load(double factor, double time, Effort effort) const;
  [[nodiscard]] Reach among_poisson_grains(double factor, double time) const;

  const Scenario& scenario_;
  const Crack& crack_;
  ToughnessLaw law_;
  Grains grains_;
};

/// `1 + 1/n`, as equation 14 of Charles et al. (2005) prints it; 1 for a tabulated law, which has
/// no n.
double printed_time_factor(const Growth& growth);
/// "printed", "derived" (`1 - 1/n`, equation 43) or a positive number. Throws InputError.
double time_factor_named(const std::string& name, const Growth& growth);

Solution solve(const Scenario& scenario, std::optional<double> time_factor = {});

/// The first edge at or before which the tip lies with at least this probability.
std::size_t quantile_edge(std::span<const double> reach, double probability);

/// `1 - Π (1 - q P)`, without losing small probabilities.
double assembly_probability(const Scenario& scenario, std::span<const double> crack_probabilities);

/// When the part's failure probability reaches `risk`: 0 if it starts there, infinite if it never
/// does, and empty if the scenario has no exact solution to say. A bracket errs on the safe side.
std::optional<double> exact_life(const Scenario& scenario, double risk);

} // namespace fissura

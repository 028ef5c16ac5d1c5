#pragma once

#include <string>
#include <vector>

#include "fissura/input/columns.hpp"
#include "fissura/model/k_path.hpp"

// What laws of toughness and of flaw size have in common.

namespace fissura {

/// The one of these that the section's `distribution` names.
template <class Law> Law choose_distribution(const Setting& section, std::vector<Law> blanks) {
  std::vector<std::string> names;
  names.reserve(blanks.size());
  for (const Law& blank : blanks) {
    names.emplace_back(name_of(blank));
  }
  return std::move(blanks[section.choice("distribution", names)]);
}

/// Measured values, in rising order.
std::vector<double> read_samples(const Settings& settings, const Setting& section,
                                 const ColumnRequest& quantity);

/// Cumulative probability, from 0 to 1, against a quantity that is never 0.
Curve read_cdf(const Settings& settings, const Setting& section, const ColumnRequest& quantity);

} // namespace fissura

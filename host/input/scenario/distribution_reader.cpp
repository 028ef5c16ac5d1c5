#include "distribution_reader.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "fissura/input/specimens/specimens.hpp"

namespace fissura {

std::vector<double> read_samples(const Settings& settings, const Setting& section,
                                 const ColumnRequest& quantity) {
  std::vector<std::string> keys = specimen_keys();
  keys.insert(keys.end(), {"distribution", quantity.key, quantity.key + "_unit"});
  section.allow(keys);
  Columns columns = read_measurements(settings, section, quantity);
  std::ranges::sort(columns.values[0]);
  return std::move(columns.values[0]);
}

Curve read_cdf(const Settings& settings, const Setting& section, const ColumnRequest& quantity) {
  const std::vector<ColumnRequest> requests{
      quantity,
      {"probability",
       measures::none,
       {"probability", "cumulativeprobability", "cumulative", "cdf", "f", "p", "probabilite"},
       {0, 1, "from 0 to 1; put [%] in the heading of percentages"}}};
  std::vector<std::string> keys = table_keys(requests);
  keys.insert(keys.begin(), "distribution");
  section.allow(keys);
  Columns columns = read_columns(settings, section, requests);
  columns.sort();
  std::vector<double>& values = columns.values[0];
  std::vector<double>& probabilities = columns.values[1];
  for (std::size_t row = 1; row < values.size(); ++row) {
    if (probabilities[row] < probabilities[row - 1]) {
      throw InputError(columns.where(row),
                       fmt::format("the probability falls as {} rises; give a cumulative "
                                   "probability, not a density",
                                   quantity.key));
    }
    if (values[row] == 0 && probabilities[row] > 0) {
      throw InputError(
          columns.where(row),
          fmt::format("a {0} of 0 must have probability 0; raise the {0}", quantity.key));
    }
  }
  constexpr double rounding = 1e-9;
  if (probabilities.front() > rounding || probabilities.back() < 1 - rounding) {
    throw InputError(
        columns.where(probabilities.front() > rounding ? 0 : values.size() - 1),
        fmt::format("probabilities run from {} to {}, and tails are never guessed; add rows "
                    "for 0 and 1",
                    probabilities.front(), probabilities.back()));
  }
  probabilities.front() = 0;
  probabilities.back() = 1;
  return {std::move(values), std::move(probabilities)};
}

} // namespace fissura

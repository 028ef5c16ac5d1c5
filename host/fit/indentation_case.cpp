#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/fit/toughness_fit.hpp"
#include "fissura/input/columns.hpp"
#include "fissura/input/scenario_reader.hpp"

namespace fissura {

IndentationCase read_indentation_case(const Settings& settings) {
  settings.root.allow({"title", "material", "indentation"});
  const Setting& material = settings.root.section("material");
  const Setting& section = settings.root.section("indentation");
  ColumnRequest lengths = length_column();
  lengths.range = bounds::positive;
  std::erase(lengths.usual_names, "a"); // In indentation, a is half the diagonal of the imprint.
  const std::vector<ColumnRequest> requests{
      {"load", measures::force, {"load", "force", "f", "p", "charge"}, bounds::positive}, lengths};
  std::vector<std::string> keys = table_keys(requests);
  keys.insert(keys.end(), {"hold", "start", "constant", "mean_toughness", "method", "fit_min",
                           "bootstrap", "seed"});
  section.allow(keys);

  IndentationCase problem{read_microstructure(settings, material)};
  if (problem.material.grain_lengths == GrainLengths::poisson ||
      problem.material.max_deflection > 0) {
    material.fail("the fit finds the toughness that cracks meet among grains of one length; remove "
                  "grain_lengths and max_deflection");
  }
  problem.hold =
      section.quantity("hold", measures::time, {0, limits::longest_time, "from 0 to 1e24 s"});
  problem.start = section.quantity("start", measures::length, bounds::not_negative, 0);
  if (const Setting& fixed = section.one_of({"constant", "mean_toughness"});
      fixed.name == "constant") {
    problem.constant = fixed.quantity(measures::none, bounds::positive);
  } else {
    problem.mean_toughness = fixed.quantity(measures::intensity, bounds::positive);
  }
  problem.method =
      static_cast<FitMethod>(section.choice("method", {"likelihood", "least-squares"}, 0));
  problem.fit_min = section.has("fit_min") && section.find("fit_min")->flag();
  problem.resamples =
      section.has("bootstrap") ? section.find("bootstrap")->count(0, 100000) : problem.resamples;
  problem.seed = section.has("seed") ? section.find("seed")->count(0, UINT64_MAX) : problem.seed;

  const Columns columns = read_columns(settings, section, requests);
  const double size = problem.material.grain_size;
  std::map<double, std::vector<double>> by_load;
  for (std::size_t row = 0; row < columns.lines.size(); ++row) {
    const double length = columns.values[1][row];
    if (length < problem.start + size / 2 || length > problem.start + 5000 * size) {
      throw InputError(
          columns.where(row),
          fmt::format("a crack of {} is not between half a grain and 5,000 grains of {} "
                      "past the start; check the units, and start",
                      format_length(length), format_length(size)));
    }
    by_load[columns.values[0][row]].push_back(length);
  }
  const auto [shortest, longest] = std::ranges::minmax(columns.values[1]);
  if (columns.lines.size() < 10 || longest - shortest < size) {
    throw InputError(
        {columns.file},
        "a fit needs at least 10 cracks, differing by more than a grain; measure more");
  }
  if (by_load.size() > 50) {
    throw InputError({columns.file},
                     "past the limit of 50 different loads; give nominal loads, not measured ones");
  }
  for (auto& [load, measured] : by_load) {
    std::ranges::sort(measured);
    problem.series.push_back({load, std::move(measured)});
  }
  return problem;
}

} // namespace fissura

#include "arrays.hpp"
#include "fissura/archive/archive.hpp"
#include "fissura/plan/clock_range.hpp"

namespace fissura::python {
namespace {

nb::dict crack_dict(const Crack& crack, const Grains& grains) {
  nb::dict result;
  result["name"] = crack.name;
  result["edges"] = to_array(grains.edges);
  result["k"] = to_array(grains.true_k(grains.k));
  if (!crack.loads.empty()) {
    result["k_main"] = to_array(grains.true_k(grains.by_load[0]));
    nb::dict loads;
    for (std::size_t added = 0; added < crack.loads.size(); ++added) {
      loads[crack.loads[added].name.c_str()] = to_array(grains.true_k(grains.by_load[added + 1]));
    }
    result["loads"] = loads;
  }
  if (crack.toughness_scale) {
    result["toughness_scale"] = to_array(grains.toughness_scales);
  }
  if (crack.sizes) {
    result["start_probability"] = to_array(grains.starts);
  }
  return result;
}

nb::dict failures_dict(const std::vector<KeptFailure>& failures, const ClockRange& clock) {
  Counts seeds;
  Counts numbers;
  std::vector<double> times;
  std::vector<std::int8_t> flags;
  for (const KeptFailure& failure : failures) {
    seeds.push_back(failure.seed);
    numbers.push_back(failure.number);
    times.push_back(failure.time);
    flags.push_back(clock.flag(failure.time));
  }
  nb::dict columns;
  columns["seed"] = to_array(std::move(seeds));
  columns["number"] = to_array(std::move(numbers));
  columns["time"] = to_array(std::move(times));
  columns["time_clipped"] = to_array(std::move(flags));
  return columns;
}

nb::list sampled_cracks(const RunRecord& record) {
  nb::list cracks;
  for (std::size_t index = 0; index < record.scenario.cracks.size(); ++index) {
    const Crack& crack = record.scenario.cracks[index];
    const CrackTally& tally = record.tally.cracks[index];
    const Grains grains = cut_grains(crack, record.scenario.material.grain_size);
    nb::dict arrays = crack_dict(crack, grains);
    arrays["tip_counts"] = to_array(tally.tips.items, tally.tips.columns);
    arrays["time_limits"] = to_array(time_limits());
    arrays["arrest_time_counts"] = to_array(tally.arrest_times());
    arrays["failure_time_counts"] = to_array(tally.failure_times());
    arrays["length_edges"] =
        to_array(length_bin_edges(cell_layout(record.scenario, crack), grains));
    arrays["length_time_counts"] = to_array(tally.length_time.items, tally.length_time.columns);
    if (record.scenario.tallies_slowest) {
      arrays["sum_over_slowest_limits"] = to_array(slowest_limits());
      arrays["sum_over_slowest_counts"] = to_array(tally.slowest.counts);
    }
    if (record.keep_failures > 0) {
      arrays["failures"] =
          failures_dict(record.failures[index], clock_range(record.scenario, crack));
    }
    cracks.append(arrays);
  }
  return cracks;
}

/// As a crack has them: its lengths, its times, and the flags of those.
nb::tuple kept_samples(const Path& path, std::optional<std::size_t> point, const RunRecord& record,
                       std::size_t index) {
  const Crack& crack = record.scenario.cracks.at(index);
  KeptSamples samples = read_samples_at({path, point}, crack.name, 0, record.kept());
  std::vector<std::int8_t> flags(samples.arrest_time.size());
  std::ranges::transform(samples.arrest_time, flags.begin(),
                         std::bind_front(&ClockRange::flag, clock_range(record.scenario, crack)));
  return nb::make_tuple(to_array(std::move(samples.arrest_length)),
                        to_array(std::move(samples.arrest_time)), to_array(std::move(flags)));
}

nb::list solved_cracks(const Solution& solution) {
  nb::list cracks;
  for (std::size_t index = 0; index < solution.cracks.size(); ++index) {
    const CrackSolution& crack = solution.cracks[index];
    const std::size_t edges = crack.grains.edges.size();
    nb::dict arrays = crack_dict(solution.scenario.cracks[index], crack.grains);
    for (const auto& [name, field] :
         {std::pair("exact", &Reach::value), std::pair("exact_error", &Reach::error)}) {
      std::vector<double> rows;
      for (const Reach& reach : crack.exact) {
        rows.insert(rows.end(), (reach.*field).begin(), (reach.*field).end());
      }
      arrays[name] = to_array(rows, edges);
    }
    nb::dict formulas;
    for (const FormulaView& formula : crack.formulas()) {
      formulas[std::string(formula.name).c_str()] = to_array(formula.reach->items, edges);
    }
    arrays["formulas"] = formulas;
    cracks.append(arrays);
  }
  return cracks;
}

} // namespace

void bind_arrays(nb::module_& module) {
  module.def("sampled_cracks", sampled_cracks);
  module.def("solved_cracks", solved_cracks);
  module.def("read_samples", kept_samples, nb::arg(), nb::arg().none(), nb::arg(), nb::arg());
}

} // namespace fissura::python

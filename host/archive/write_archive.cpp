#include <cctype>
#include <cerrno>

#include <fmt/core.h>

#include "archive_checks.hpp"
#include "fissura/archive/archive.hpp"
#include "fissura/base/require.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/model/scenario_json.hpp"
#include "fissura/plan/record_checks.hpp"
#include "hdf5.hpp"

namespace fissura {
namespace {

using h5::Node;

/// A reader of format 1 would pass over what it does not know, and go on with another problem.
std::uint64_t format_needed(const Scenario& scenario) {
  const bool is_newer = describes_real_part(scenario) || scenario.material.is_correlated() ||
                        scenario.tallies_slowest;
  return is_newer ? 2 : 1;
}

template <class Fill>
void write_file(PendingFile& pending, const std::string& format, const Scenario& scenario,
                Fill&& fill) {
  const h5::Quiet quiet;
  try {
    Node file = Node::create_file(pending.path());
    file.set("format", format);
    file.set("format_version", format_needed(scenario));
    file.set("program_version", program_version());
    file.set("program_commit", program_commit());
    fill(file);
    file.close();
  } catch (const h5::Failure& failure) {
    pending.fail(failure.error_number != 0 ? failure.error_number : EIO);
  }
}

Node write_scale(const Node& parent, const std::string& name, const std::vector<double>& values,
                 const std::string& units) {
  Node scale = parent.write(name, values, units);
  scale.make_scale(name);
  return scale;
}

template <class Number>
void write_matrix(const Node& parent, const std::string& name, const Matrix<Number>& matrix,
                  const Node& rows, const Node& columns) {
  parent.write(name, matrix.items, h5::Shape{matrix.rows(), matrix.columns})
      .attach_scales({&rows, &columns});
}

/// The true K of each grain with all factors 1, and what a real part adds to that.
void write_grains(const Node& group, const Crack& crack, const Grains& grains, const Node& edges) {
  const Node starts =
      write_scale(group, "grain_starts", {grains.edges.begin(), grains.edges.end() - 1}, "m");
  const auto write_k = [&](const Node& parent, const std::string& name,
                           const std::vector<double>& k) {
    parent.write(name, grains.true_k(k), "Pa m^0.5").attach_scales({&starts});
  };
  write_k(group, "k", grains.k);
  if (!crack.loads.empty()) {
    write_k(group, "k_main", grains.by_load[0]);
    const Node loads = group.create_group("loads");
    for (std::size_t added = 0; added < crack.loads.size(); ++added) {
      write_k(loads, link_name(crack.loads[added].name), grains.by_load[added + 1]);
    }
  }
  if (crack.toughness_scale) {
    group.write("toughness_scale", grains.toughness_scales, "1").attach_scales({&starts});
  }
  if (crack.sizes) {
    group.write("start_probability", grains.starts, "1").attach_scales({&edges});
  }
  if (crack.flaws) {
    group.set("flaws", *crack.flaws);
  }
}

/// Writes what runs and solutions share, and calls `fill(index, group, grains, times, edges)`.
template <class Fill> void write_cracks(const Node& file, const Scenario& scenario, Fill&& fill) {
  file.write_texts("scenario", {scenario_to_json(scenario)});
  const Node times = write_scale(file, "times", scenario.times, "s");
  const Node cracks = file.create_group("cracks");
  for (std::size_t index = 0; index < scenario.cracks.size(); ++index) {
    const Crack& crack = scenario.cracks[index];
    const Grains grains = cut_grains(crack, scenario.material.grain_size);
    const Node group = cracks.create_group(link_name(crack.name));
    group.set("name", crack.name);
    group.set("initiation_probability", crack.initiation_probability);
    const Node edges = write_scale(group, "edges", grains.edges, "m");
    write_grains(group, crack, grains, edges);
    fill(index, group, grains, times, edges);
  }
}

void write_segments(const Node& file, const std::vector<Segment>& segments) {
  const Node group = file.create_group("segments");
  const auto column = [&](auto field) {
    std::vector<decltype(field(segments[0]))> values(segments.size());
    std::ranges::transform(segments, values.begin(), field);
    return values;
  };
  group.write("first", column([](const Segment& one) { return one.range.first; }));
  group.write("count", column([](const Segment& one) { return one.range.count; }));
  group.write("seed", column([](const Segment& one) { return one.seed; }));
  group.write("stream_version",
              column([](const Segment& one) { return static_cast<std::uint64_t>(one.stream); }));
  group.write("seconds", column([](const Segment& one) { return one.seconds; }), "s");
  group.write_texts("sampler",
                    column([](const Segment& one) { return std::string(name_of(one.sampler)); }));
  group.write_texts("device", column([](const Segment& one) { return one.device; }));
  group.write_texts("finished", column([](const Segment& one) { return one.finished; }));
}

/// One table for all cracks, since each dataset costs time to open.
void write_fine_times(const Node& file, const Tally& tally) {
  Counts cracks;
  Counts endings;
  Counts counts;
  std::vector<double> lows;
  std::vector<double> highs;
  for (std::size_t crack = 0; crack < tally.cracks.size(); ++crack) {
    for (const bool failed : {false, true}) {
      const CrackTally& own = tally.cracks[crack];
      for (const TimeRange& range : failed ? own.fine_failures : own.fine_arrests) {
        cracks.push_back(crack);
        endings.push_back(failed ? 1 : 0);
        lows.push_back(range.low);
        highs.push_back(range.high);
        counts.push_back(range.count);
      }
    }
  }
  if (!counts.empty()) {
    const Node group = file.create_group("fine_times");
    group.write("crack", cracks);
    group.write("failed", endings);
    group.write("after", lows, "s");
    group.write("until", highs, "s");
    group.write("count", counts);
  }
}

void write_slowest(const Node& crack, const SlowestTally& tally) {
  const Node bins = write_scale(crack, "sum_over_slowest_limits", slowest_limits(), "1");
  const Node counts = crack.write("sum_over_slowest_counts", tally.counts);
  counts.attach_scales({&bins});
  counts.set("whole_excess", tally.whole_excess);
  counts.set("fraction_excess", tally.fraction_excess);
}

void write_risk(const Node& file, const std::optional<double>& risk) {
  if (risk) {
    file.set("risk", *risk);
  }
}

void write_samples(const Node& crack, const Grains& grains, std::size_t index, std::uint64_t kept,
                   const SampleSource& source) {
  const Node group = crack.create_group("samples");
  const Node lengths = group.create_dataset("arrest_length", H5T_NATIVE_DOUBLE, {kept}, "m");
  const Node times = group.create_dataset("arrest_time", H5T_NATIVE_DOUBLE, {kept}, "s");
  constexpr std::uint64_t piece = 1 << 18;
  for (std::uint64_t offset = 0; offset < kept; offset += piece) {
    std::vector<Sample> samples(std::min(piece, kept - offset));
    source(index, offset, samples);
    std::vector<double> values(samples.size());
    std::ranges::transform(samples, values.begin(), [&](Sample sample) {
      return grains.edges[static_cast<std::size_t>(sample.tip)];
    });
    lengths.write_part(offset, values);
    std::ranges::transform(samples, values.begin(), &Sample::time);
    times.write_part(offset, values);
  }
}

} // namespace

std::string link_name(const std::string& crack) {
  const auto hex_at = [&](std::size_t at) {
    return at < crack.size() && std::isxdigit(static_cast<unsigned char>(crack[at])) != 0;
  };
  std::string name;
  for (std::size_t at = 0; at < crack.size(); ++at) {
    const bool escaped =
        crack[at] == '/' || crack == "." || (crack[at] == '%' && hex_at(at + 1) && hex_at(at + 2));
    name += escaped ? fmt::format("%{:02X}", crack[at]) : std::string(1, crack[at]);
  }
  return name;
}

void write_run(PendingFile& file, const RunRecord& record, const SampleSource& samples) {
  check_archivable(record.scenario);
  check_counts(record);
  require(record.listed_realisations() == record.tally.realisations,
          "the run's counts and segments do not add up to its "
          "realisations; leave them as continue_run or merge_into gave them");
  require(record.kept() == 0 || samples, "the run keeps raw samples; give their source");
  const Scenario& scenario = record.scenario;
  const std::vector<double> step_starts = scenario.step_starts();
  const auto write_counts = [&](std::size_t index, const Node& group, const Grains& grains,
                                const Node& times, const Node& edges) {
    const CrackTally& tally = record.tally.cracks[index];
    const Node bins = write_scale(group, "time_limits", time_limits(), "s");
    const Node lengths =
        write_scale(group, "length_edges",
                    length_bin_edges(cell_layout(scenario, scenario.cracks[index]), grains), "m");
    const Node steps = write_scale(group, "step_starts", step_starts, "s");
    write_matrix(group, "tip_counts", tally.tips, times, edges);
    write_matrix(group, "length_time_counts", tally.length_time, lengths, bins);
    group.write("arrest_time_counts", tally.arrest_times()).attach_scales({&bins});
    group.write("failure_time_counts", tally.failure_times()).attach_scales({&bins});
    group.write("failure_step_counts", tally.step_failures).attach_scales({&steps});
    if (scenario.tallies_slowest) {
      write_slowest(group, tally.slowest);
    }
    if (record.kept() > 0) {
      write_samples(group, grains, index, record.kept(), samples);
    }
  };
  write_file(file, "fissura-run", record.scenario, [&](const Node& root) {
    root.set("seed", scenario.seed);
    root.set("first_realisation", record.first);
    root.set("realisations", record.tally.realisations);
    root.set("realisations_requested", scenario.realisations);
    root.set("samples_requested", record.keep);
    root.set("sampler", std::string(name_of(record.sampler)));
    root.set("stream_version", static_cast<std::uint64_t>(record.segments.back().stream));
    write_risk(root, record.risk);
    if (record.merged) {
      root.set("merged", std::uint64_t{1});
    }
    write_segments(root, record.segments);
    write_fine_times(root, record.tally);
    write_cracks(root, scenario, write_counts);
  });
}

void write_solution(PendingFile& file, const Solution& solution) {
  check_archivable(solution.scenario);
  check_solution(solution);
  const auto write_reach = [&](std::size_t index, const Node& group, const Grains& grains,
                               const Node& times, const Node& edges) {
    const CrackSolution& crack = solution.cracks[index];
    Matrix<double> exact(crack.exact.size(), grains.edges.size());
    Matrix<double> error = exact;
    std::vector<std::string> methods;
    for (std::size_t time = 0; time < crack.exact.size(); ++time) {
      std::ranges::copy(crack.exact[time].value, exact[time].begin());
      std::ranges::copy(crack.exact[time].error, error[time].begin());
      methods.emplace_back(method_names[static_cast<std::size_t>(crack.exact[time].method)]);
    }
    const Node reach = group.create_group("reach");
    write_matrix(reach, "exact", exact, times, edges);
    write_matrix(reach, "exact_error", error, times, edges);
    reach.write_texts("exact_method", methods);
    std::vector<std::string> names;
    for (const FormulaView& formula : crack.formulas()) {
      names.emplace_back(formula.name);
      write_matrix(reach, link_name(names.back()), *formula.reach, times, edges);
    }
    reach.write_texts("formulas", names);
  };
  write_file(file, "fissura-solution", solution.scenario, [&](const Node& root) {
    root.set("time_factor", solution.time_factor);
    write_risk(root, solution.risk);
    write_cracks(root, solution.scenario, write_reach);
  });
}

} // namespace fissura

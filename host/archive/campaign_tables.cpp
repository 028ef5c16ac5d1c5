// The root of a campaign's archive: a column over the points for each key and each answer, so that
// `show`, xarray and pandas need open no run. Each checkpoint removes all of it and writes it anew,
// and leaves the groups `runs` and `scenarios` alone. docs/archives.md lists the objects.

#include "campaign_tables.hpp"

#include <algorithm>
#include <sstream>

#include "archive_layout.hpp"
#include "fissura/base/format.hpp"

namespace fissura {
namespace {

using h5::Node;

/// As the root has a key. xarray takes blanks for the ends of names.
std::string coordinate_name(const std::string& key) {
  std::string name;
  for (const char letter : link_name(key)) {
    name += letter == ' ' ? std::string("%20") : std::string(1, letter);
  }
  return name;
}

void clear_root(const Node& root) {
  for (const std::string& name : root.children()) {
    if (name != "runs" && name != "scenarios") {
      root.remove(name);
    }
  }
  for (const std::string& name : root.attributes()) {
    root.remove_attribute(name);
  }
}

void write_campaign_attributes(const Node& root, const CampaignRecord& campaign) {
  stamp(root, {std::string(campaign_format), 2,
               "Monte Carlo runs of crack growth and arrest at many points. All is in SI units",
               campaign.title});
  write_labels(root, campaign.labels);
  std::vector<std::string> keys(campaign.columns.size());
  std::ranges::transform(campaign.columns, keys.begin(), &PointColumn::key);
  root.set("keys", join(keys, "\n"));
  root.set("points", std::uint64_t{campaign.points.size()});
  root.set("points_finished", std::uint64_t{campaign.finished_points()});
  root.set("first_realisation", campaign.first);
  root.set("samples_requested", campaign.keep);
  root.set("failures_requested", campaign.keep_failures);
  if (campaign.risk) {
    root.set("risk", *campaign.risk);
  }
}

class TableWriter {
public:
  TableWriter(const Node& root, const CampaignRecord& campaign)
      : root_(root), campaign_(campaign),
        points_(root.write_rows({"point", "Number of the point"}, campaign.points.size())),
        times_(root.write_scale(times_field(), campaign.times)) {}

  /// xarray sees one group at a time, so each key stands in the root too, as a coordinate.
  void keys() {
    const Node in_si = root_.create_group("points", "The value of each key at each point");
    const Node written = root_.create_group("points_as_written", "The same, as they were given");
    std::vector<std::string> names;
    for (const PointColumn& column : campaign_.columns) {
      names.push_back(coordinate_name(column.key));
      key(in_si, link_name(column.key), column);
      key(root_, names.back(), column);
      written.write({link_name(column.key), "The key " + column.key}, column.values, {&points_});
    }
    coordinates_ = join(names, " ");
  }

  template <class Member> void column(const h5::Field& field, Member member) const {
    std::vector<std::decay_t<std::invoke_result_t<Member, const CampaignPoint&>>> values;
    for (const CampaignPoint& point : campaign_.points) {
      values.push_back(std::invoke(member, point));
    }
    root_.write(field, values, {&points_}).set("coordinates", coordinates_);
  }

  /// The values, and the two ends of their intervals.
  void estimates(const h5::Field& field, const std::vector<Estimate>& all,
                 const h5::Scales& scales) const {
    const auto write = [&](const std::string& suffix, const std::string& what, auto member) {
      std::vector<double> values(all.size());
      std::ranges::transform(all, values.begin(), member);
      root_.write({field.name + suffix, what, field.units}, values, scales)
          .set("coordinates", coordinates_);
    };
    write("", field.description, &Estimate::value);
    write("_low", "Lower end of the 95 % interval of " + field.name,
          [](const Estimate& one) { return one.interval.low; });
    write("_high", "Upper end of the 95 % interval of " + field.name,
          [](const Estimate& one) { return one.interval.high; });
  }

  void answers(const std::string& prefix, const std::string& whose,
               const std::vector<const PointAnswer*>& by_point) const {
    std::vector<Estimate> failures;
    std::vector<Estimate> lives;
    for (const PointAnswer* answer : by_point) {
      if (answer != nullptr) {
        failures.insert(failures.end(), answer->failure.begin(), answer->failure.end());
      }
      lives.push_back(answer != nullptr ? answer->life : no_estimate);
      failures.resize(lives.size() * campaign_.times.size(), no_estimate);
    }
    estimates({prefix + "failure_probability",
               "Share of " + whose + " that have failed; NaN where the point has no samples", "1"},
              failures, {&points_, &times_});
    estimates(
        {prefix + "life",
         "When the share of " + whose +
             " that have failed reaches the risk (1e-6 unless the root has one); NaN where the "
             "samples only bound it",
         "s"},
        lives, {&points_});
  }

  void proof_tests() const {
    std::vector<Estimate> lost;
    std::vector<const PointAnswer*> survivors;
    for (const CampaignPoint& point : campaign_.points) {
      lost.push_back(point.proof ? point.proof->lost : no_estimate);
      survivors.push_back(point.proof ? &point.proof->survivors : nullptr);
    }
    column({"proof_end", "End of the last proof test; NaN if there is none", "s"},
           [](const CampaignPoint& point) { return point.proof ? point.proof->end : NAN; });
    estimates({"lost", "Share of all parts that have failed by then", "1"}, lost, {&points_});
    answers("survivor_", "the parts that passed the last proof test", survivors);
  }

private:
  void key(const Node& parent, const std::string& name, const PointColumn& column) const {
    const h5::Field field{name, "The key " + column.key, column.units};
    if (column.numbers.empty()) {
      parent.write(field, column.values, {&points_});
    } else {
      parent.write(field, column.numbers, {&points_});
    }
  }

  const Node& root_;
  const CampaignRecord& campaign_;
  Node points_, times_;
  std::string coordinates_;
};

std::vector<Estimate> read_estimates(const Node& root, const std::string& name,
                                     const h5::Shape& shape) {
  const std::vector<double> values = root.read<double>(name, shape);
  const std::vector<double> lows = root.read<double>(name + "_low", shape);
  const std::vector<double> highs = root.read<double>(name + "_high", shape);
  std::vector<Estimate> estimates;
  for (std::size_t item = 0; item < values.size(); ++item) {
    estimates.push_back({values[item], {lows[item], highs[item]}});
  }
  return estimates;
}

std::vector<PointAnswer> read_answers(const Node& root, const std::string& prefix,
                                      std::size_t points, std::size_t times) {
  const std::vector<Estimate> failures =
      read_estimates(root, prefix + "failure_probability", {points, times});
  std::vector<PointAnswer> answers;
  for (const Estimate& life : read_estimates(root, prefix + "life", {points})) {
    const auto own = std::span(failures).subspan(answers.size() * times, times);
    answers.push_back({{own.begin(), own.end()}, life});
  }
  return answers;
}

std::vector<PointColumn> read_key_columns(const Node& root, std::size_t points) {
  std::vector<PointColumn> columns;
  std::istringstream keys(root.text("keys"));
  for (std::string key; std::getline(keys, key);) {
    PointColumn& column = columns.emplace_back(
        PointColumn{key, root.open("points_as_written").read_texts(link_name(key))});
    expect(column.values.size() == points, "a key has the wrong number of values");
    if (const Node in_si = root.open("points").open(link_name(key)); in_si.has_attribute("units")) {
      column.units = in_si.text("units");
      column.numbers = root.open("points").read<double>(link_name(key), {points});
    }
  }
  return columns;
}

void read_proof_tests(const Node& root, CampaignRecord& campaign) {
  const std::size_t points = campaign.points.size();
  const std::vector<double> ends = root.read<double>("proof_end", {points});
  const std::vector<Estimate> lost = read_estimates(root, "lost", {points});
  const std::vector<PointAnswer> survivors =
      read_answers(root, "survivor_", points, campaign.times.size());
  for (std::size_t point = 0; point < points; ++point) {
    if (!std::isnan(ends[point])) {
      campaign.points[point].proof = {ends[point], lost[point], survivors[point]};
    }
  }
}

} // namespace

void write_campaign_tables(const Node& root, const CampaignRecord& campaign) {
  clear_root(root);
  write_campaign_attributes(root, campaign);
  write_validation(root, campaign.verdict);
  TableWriter write(root, campaign);
  write.keys();
  write.column({"seed", "Seed of the point's run"}, &CampaignPoint::seed);
  write.column({"realisations", "Sampled so far"}, &CampaignPoint::realisations);
  write.column({"realisations_requested", "That the point is to have"}, &CampaignPoint::requested);
  write.column({"count_cells", "Cells that its counts take while it is sampled"},
               &CampaignPoint::cells);
  write.column({"sampler", "grain, event or leap"},
               [](const CampaignPoint& point) { return std::string(name_of(point.sampler)); });
  std::vector<const PointAnswer*> parts;
  for (const CampaignPoint& point : campaign.points) {
    parts.push_back(&point.part);
  }
  write.answers("", "all parts", parts);
  if (campaign.has_proof_tests()) {
    write.proof_tests();
  }
  write_records(root, campaign);
}

CampaignRecord read_campaign_tables(const Node& root) {
  const std::size_t points = root.count("points");
  const h5::Shape times = root.open("times").shape();
  expect(points > 0 && points <= limits::points && times.size() == 1 &&
             times[0] <= limits::times + 2,
         "it is past the limits");
  CampaignRecord campaign{.title = root.has_attribute("title") ? root.text("title") : "",
                          .columns = read_key_columns(root, points),
                          .times = root.read<double>("times", times),
                          .first = root.count("first_realisation"),
                          .keep = root.count("samples_requested"),
                          .keep_failures = root.count("failures_requested"),
                          .risk = read_risk(root),
                          .labels = read_labels(root),
                          .verdict = read_validation(root),
                          .version = root.text("program_version"),
                          .commit = root.text("program_commit")};
  const Counts seeds = root.read<std::uint64_t>("seed", {points});
  const Counts requested = root.read<std::uint64_t>("realisations_requested", {points});
  const Counts realisations = root.read<std::uint64_t>("realisations", {points});
  const Counts cells = root.read<std::uint64_t>("count_cells", {points});
  const std::vector<std::string> samplers = root.read_texts("sampler");
  expect(samplers.size() == points, "sampler has the wrong shape");
  const std::vector<PointAnswer> parts = read_answers(root, "", points, times[0]);
  for (std::size_t point = 0; point < points; ++point) {
    expect(realisations[point] <= requested[point], "a point has more than was asked of it");
    campaign.points.push_back({seeds[point], sampler_named(samplers[point]), requested[point],
                               realisations[point], cells[point], parts[point]});
  }
  if (root.has("proof_end")) {
    read_proof_tests(root, campaign);
  }
  return campaign;
}

} // namespace fissura

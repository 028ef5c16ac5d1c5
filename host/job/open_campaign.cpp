#include "open_campaign.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/model/scenario_json.hpp"
#include "fissura/run/campaign_runner.hpp"

namespace fissura {
namespace {

/// Throws InputError if the campaign's counts of realisations would not fit their numbers.
CampaignWork work_left_in(const CampaignRecord& campaign) {
  CampaignWork work{.done = campaign.realisations()};
  std::uint64_t room = limits::realisations - campaign.first;
  for (const CampaignPoint& point : campaign.points) {
    if (point.requested > room) {
      throw InputError(
          "the campaign would pass the limit of 2^63 realisations; lower -n or --first");
    }
    room -= point.requested;
    work.left.push_back(point.requested - point.realisations);
    work.largest_cells = std::max(work.largest_cells, point.cells);
  }
  return work;
}

} // namespace

OpenCampaign::OpenCampaign(const std::string& archive, const RunRequest& request,
                           PointSummariser summarise)
    : archive_(archive), file_(archive),
      summarise_(summarise), record_{.first = request.first,
                                     .keep = request.keep,
                                     .keep_failures = request.keep_failures} {}

OpenCampaign::OpenCampaign(const std::string& archive, Exclusive exclusive,
                           PointSummariser summarise)
    : archive_(archive), file_(archive, exclusive), summarise_(summarise), record_(file_.tables()) {
}

Scenario OpenCampaign::scenario(std::size_t point) {
  return scenario_from_json(file_.scenario(point));
}

void OpenCampaign::relabel(const RunExtension& extension) {
  check_risk(extension.risk);
  check_tags(extension.labels.tags);
  if (extension.risk && extension.risk != record_.risk) {
    record_.risk = extension.risk;
    has_old_figures_ = true;
  }
  has_new_labels_ = has_new_labels_ || changes_tags(extension, record_.labels);
  record_.labels.add(extension.labels);
}

void OpenCampaign::name_points(const std::string& title, const std::vector<PointColumn>& columns) {
  const auto names = [](const PointColumn& column) { return std::tie(column.key, column.values); };
  has_new_labels_ =
      has_new_labels_ || !std::ranges::equal(columns, record_.columns, {}, names, names);
  record_.title = title;
  record_.columns = columns;
}

void OpenCampaign::add_point(const RunRecord& run) {
  const Scenario& scenario = run.scenario;
  std::vector<double> times;
  std::ranges::set_union(record_.times, scenario.times, std::back_inserter(times));
  if (times.size() > limits::times + 2) {
    throw InputError(fmt::format("with point {}, the points observe more than 256 different times; "
                                 "list the same ones for all in run.times",
                                 record_.points.size()));
  }
  has_old_figures_ = has_old_figures_ || times != record_.times;
  record_.times = std::move(times);

  CampaignPoint point{scenario.seed, run.sampler, scenario.realisations};
  for (const Crack& crack : scenario.cracks) {
    point.cells += static_cast<std::uint64_t>(cell_layout(scenario, crack).cells);
  }
  file_.add_scenario(record_.points.size(), scenario_to_json(scenario));
  record_.points.push_back(point);
  has_new_totals_ = true;
}

void OpenCampaign::ask_for(std::size_t point, std::uint64_t total) {
  CampaignPoint& own = record_.points[point];
  if (total < own.realisations) {
    throw InputError({archive_},
                     fmt::format("point {} already holds {} realisations, and -n is the "
                                 "total of each; ask for at least that many",
                                 point, format_count(own.realisations)));
  }
  has_new_totals_ = has_new_totals_ || total != own.requested;
  own.requested = total;
}

void OpenCampaign::update_figures() {
  parallel_for("summarising the points", record_.points.size(), [&](std::size_t point) {
    CampaignPoint& own = record_.points[point];
    if (own.realisations > 0) {
      RunRecord run = file_.run(point);
      run.risk = record_.risk;
      summarise_(run, record_.times, own);
    }
  });
}

CampaignRecord OpenCampaign::complete(Crew& crew, const RunControl& control) {
  const CampaignWork work = work_left_in(record_);
  if (has_new_totals_ || !record_.is_finished()) {
    record_.verdict.reset();
  }
  if (!record_.is_finished()) {
    prepare_for_points(crew, control); // A machine that cannot sample leaves an old archive alone.
  }
  for (CampaignPoint& point : record_.points) {
    point.part.failure.resize(record_.times.size(), no_estimate);
  }
  if (has_old_figures_) {
    update_figures();
  }
  if (has_new_labels_ || has_new_totals_ || has_old_figures_) {
    file_.commit(record_);
  }
  const CampaignStore store{
      std::bind_front(&OpenCampaign::open_point, this),
      [this](std::size_t point, const KeptEnds& ends) { samples_of(point).add(ends); },
      std::bind_front(&OpenCampaign::save_point, this), [this] { file_.commit(record_); }};
  continue_points(work, store, crew, control);
  return record_;
}

RunRecord OpenCampaign::open_point(std::size_t point) {
  const CampaignPoint& own = record_.points[point];
  RunRecord run = own.realisations > 0 ? file_.run(point) : RunRecord{scenario(point), own.sampler};
  if (own.realisations == 0) {
    run.tally = empty_tally(run.scenario);
    run.first = record_.first;
    run.keep = record_.keep;
    run.keep_failures = record_.keep_failures;
  }
  run.scenario.realisations = own.requested;
  run.risk = record_.risk;

  auto samples = std::make_unique<SampleStore>(run, archive_);
  file_.read_samples(point, run, *samples);
  const std::lock_guard lock(samples_mutex_);
  samples_[point] = std::move(samples);
  return run;
}

SampleStore& OpenCampaign::samples_of(std::size_t point) {
  const std::lock_guard lock(samples_mutex_);
  return *samples_.at(point);
}

/// Each point has a row of its own, so several may be saved at once.
void OpenCampaign::save_point(std::size_t point, const RunRecord& run) {
  CampaignPoint& own = record_.points[point];
  summarise_(run, record_.times, own);
  file_.put_run(point, run, samples_of(point));
  own.realisations = run.tally.realisations;
  if (own.is_finished()) {
    const std::lock_guard lock(samples_mutex_);
    samples_.erase(point);
  }
}

} // namespace fissura

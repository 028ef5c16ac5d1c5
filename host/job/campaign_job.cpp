#include "campaign_job.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "archive_lock.hpp"
#include "fissura/base/format.hpp"
#include "fissura/input/text.hpp"
#include "fissura/model/scenario_json.hpp"
#include "open_campaign.hpp"
#include "point_scenarios.hpp"

namespace fissura {
namespace {

[[noreturn]] void refuse_other(const std::string& archive, const std::string& difference) {
  throw InputError({archive},
                   "this is of another campaign, so it cannot be continued: " + difference +
                       "; give the points and the options that it was started with, or choose "
                       "another archive with -o");
}

void check_same_options(const std::string& archive, const CampaignRecord& held,
                        const CampaignCase& wanted) {
  const RunRequest& request = wanted.request;
  if (held.first != request.first || held.keep != request.keep ||
      held.keep_failures != request.keep_failures) {
    refuse_other(archive, fmt::format("it has --first {} --keep {} --keep-failures {}", held.first,
                                      held.keep, held.keep_failures));
  }
  if (held.points.size() > wanted.points.size()) {
    refuse_other(archive, fmt::format("it has {} points, and only {} are given", held.points.size(),
                                      wanted.points.size()));
  }
}

/// If the request left the sampler open, the archive's own will do.
void check_same_point(const std::string& archive, OpenCampaign& open, std::size_t point,
                      const RunRecord& wanted, Sampler requested) {
  const CampaignPoint& held = open.record().points[point];
  const bool is_titled = std::ranges::count(open.record().columns, "title", &PointColumn::key) > 0;
  const Scenario stored = open.scenario(point);
  std::optional<std::string> difference = first_difference(stored, wanted.scenario);
  if (!difference && is_titled && stored.title != wanted.scenario.title) {
    difference = "it has the title " + in_quotes(stored.title);
  }
  if (!difference && (held.seed != wanted.scenario.seed ||
                      (requested != Sampler::automatic && held.sampler != wanted.sampler))) {
    difference = fmt::format("it has seed {} and sampler {}", held.seed, name_of(held.sampler));
  }
  if (difference) {
    refuse_other(archive, fmt::format("at point {}, {}", point, *difference));
  }
}

/// Checks the points that the campaign has against those that are wanted, and adds the rest.
void enter_points(const std::string& archive, OpenCampaign& open, const CampaignCase& wanted) {
  const std::size_t held = open.record().points.size();
  const auto enter = [&](std::size_t point, const RunRecord& run) {
    if (point >= held) {
      open.add_point(run);
      return;
    }
    check_same_point(archive, open, point, run, wanted.request.sampler);
    open.ask_for(point, run.scenario.realisations);
  };
  for_each_point_run(wanted.settings, wanted.points, wanted.request, enter);
  open.name_points(wanted.settings.root.text("title", ""), wanted.points.columns);
  const std::set<std::filesystem::path>& inputs = wanted.settings.log->files;
  check_not_input(archive, {inputs.begin(), inputs.end()});
}

CampaignRecord go_on(const std::string& archive, OpenCampaign& open, const CampaignCase& wanted,
                     const CampaignSitting& sitting) {
  const RunExtension extension{.risk = wanted.request.risk, .labels = wanted.request.labels};
  open.relabel(extension);
  enter_points(archive, open, wanted);
  if (sitting.when_checked) {
    sitting.when_checked();
  }
  return open.complete(sitting.crew, sitting.control);
}

/// Points that hold more keep what they have, unless all do: the total is then a mistake.
void ask_of_every_point(OpenCampaign& open, std::uint64_t total, const RunControl& control) {
  const std::vector<CampaignPoint>& points = open.record().points;
  const auto holds_more = [&](const CampaignPoint& point) { return point.realisations > total; };
  const bool all_hold_more = std::ranges::all_of(points, holds_more);
  std::vector<std::size_t> larger;
  for (std::size_t point = 0; point < points.size(); ++point) {
    const bool keeps_its_own = holds_more(points[point]) && !all_hold_more;
    open.ask_for(point, keeps_its_own ? points[point].realisations : total);
    if (keeps_its_own) {
      larger.push_back(point);
    }
  }
  if (!larger.empty() && control.note) {
    control.note("point " + format_stretches(larger) + " holds more than -n already, and keeps it");
  }
}

CampaignRecord start(const std::string& archive, const CampaignCase& wanted,
                     const CampaignSitting& sitting) {
  const std::string ending = lower_case(std::filesystem::path(archive).extension().string());
  if (is_among(ending, " .csv .txt .json .toml .html .xlsx ")) {
    throw InputError({archive},
                     "an archive is HDF5, and would not open as " + ending +
                         "; end its name in .h5. `fissura show --csv points` gives a table");
  }
  OpenCampaign open(archive, wanted.request, sitting.summarise);
  return go_on(archive, open, wanted, sitting);
}

} // namespace

CampaignRecord run_campaign(const std::string& archive, const CampaignCase& wanted,
                            Overwrite overwrite, const CampaignSitting& sitting) {
  const ArchiveLock lock(archive, overwrite);
  return start(archive, wanted, sitting);
}

CampaignRecord continue_campaign(const std::string& archive, const CampaignCase& wanted,
                                 const CampaignSitting& sitting) {
  const ArchiveLock lock(archive, Overwrite::allow);
  if (!std::filesystem::exists(archive)) {
    return start(archive, wanted, sitting);
  }
  OpenCampaign open(archive, lock.exclusive(), sitting.summarise);
  check_same_options(archive, open.record(), wanted);
  return go_on(archive, open, wanted, sitting);
}

CampaignRecord resume_campaign(const std::string& archive, const RunExtension& extension,
                               const CampaignSitting& sitting) {
  if (extension.first) {
    throw InputError({archive}, "a campaign has no shards to fill in; leave out --first");
  }
  const ArchiveLock lock(archive, Overwrite::allow);
  OpenCampaign open(archive, lock.exclusive(), sitting.summarise);
  open.relabel(extension);
  if (extension.realisations) {
    ask_of_every_point(open, *extension.realisations, sitting.control);
  }
  return open.complete(sitting.crew, sitting.control);
}

} // namespace fissura

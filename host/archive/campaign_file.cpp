#include "campaign_file.hpp"

#include <fmt/core.h>

#include "archive_update.hpp"
#include "campaign_tables.hpp"
#include "fissura/archive/campaign_reader.hpp"
#include "fissura/base/errors.hpp"
#include "fissura/model/scenario_json.hpp"

namespace fissura {
namespace {

using h5::Node;

Node run_of(const Node& root, std::size_t point) {
  return root.open("runs").open(std::to_string(point));
}

std::string scenario_text(const Node& root, std::size_t point) {
  return root.open("scenarios").read_texts(std::to_string(point))[0];
}

void check_is_campaign(const Node& root) {
  if (format_of(root) != campaign_format) {
    throw InputError("this is not a campaign; give an archive written by `fissura campaign`");
  }
}

} // namespace

void check_point(const Node& campaign, std::size_t point) {
  if (const std::uint64_t points = campaign.count("points"); point >= points) {
    throw InputError(
        fmt::format("it has no point {}; they are numbered from 0 to {}", point, points - 1));
  }
}

Scenario read_point_scenario(const Node& campaign, std::size_t point) {
  check_point(campaign, point);
  Scenario scenario = scenario_from_json(scenario_text(campaign, point));
  scenario.realisations =
      campaign.read<std::uint64_t>("realisations_requested", {campaign.count("points")})[point];
  return scenario;
}

CampaignFile::CampaignFile(const std::filesystem::path& path)
    : update_(std::make_unique<ArchiveUpdate>(path)) {
  update_->write([](const Node& root) {
    static_cast<void>(
        root.create_group("runs", "The run of each point that has samples, by number"));
    static_cast<void>(root.create_group("scenarios", "The scenario of each point, by number"));
  });
}

CampaignFile::CampaignFile(const std::filesystem::path& path, Exclusive exclusive) {
  static_cast<void>(CampaignReader(path)); // Another kind of file is refused before it is touched.
  update_ = std::make_unique<ArchiveUpdate>(path, exclusive);
}

CampaignFile::~CampaignFile() = default;

CampaignRecord CampaignFile::tables() {
  const std::lock_guard lock(mutex_);
  CampaignRecord campaign;
  update_->read([&](const Node& root) { campaign = read_campaign_tables(root); });
  return campaign;
}

std::string CampaignFile::scenario(std::size_t point) {
  const std::lock_guard lock(mutex_);
  std::string text;
  update_->read([&](const Node& root) { text = scenario_text(root, point); });
  return text;
}

RunRecord CampaignFile::run(std::size_t point) {
  const std::lock_guard lock(mutex_);
  RunRecord record;
  update_->read([&](const Node& root) { record = read_run_from(run_of(root, point)); });
  return record;
}

void CampaignFile::read_samples(std::size_t point, const RunRecord& record, SampleStore& samples) {
  const auto read = [&](std::size_t crack, std::uint64_t offset, std::size_t count) {
    const std::lock_guard lock(mutex_);
    KeptSamples kept;
    update_->read([&](const Node& root) {
      kept =
          read_samples_from(run_of(root, point), record.scenario.cracks[crack].name, offset, count);
    });
    return kept;
  };
  samples.add_archived(read, {record.first, record.kept()});
}

void CampaignFile::add_scenario(std::size_t point, const std::string& json) {
  const std::lock_guard lock(mutex_);
  update_->write([&](const Node& root) {
    write_scenario(root.open("scenarios"), std::to_string(point), json);
  });
}

void CampaignFile::put_run(std::size_t point, const RunRecord& record, const SampleStore& samples) {
  check_writable(record);
  const std::lock_guard lock(mutex_);
  update_->write([&](const Node& root) {
    const Node runs = root.open("runs");
    runs.remove(std::to_string(point));
    write_run_into(runs.create_group(std::to_string(point), ""), record, samples);
  });
}

void CampaignFile::commit(const CampaignRecord& campaign) {
  const std::lock_guard lock(mutex_);
  update_->write([&](const Node& root) { write_campaign_tables(root, campaign); });
  update_->commit();
}

struct CampaignReader::Open {
  std::optional<JournaledFile> file;
  std::optional<Node> root;
  std::mutex mutex;
};

CampaignReader::CampaignReader(const std::filesystem::path& path)
    : open_(std::make_unique<Open>()) {
  reading(path, [&] {
    open_->file.emplace(path, JournaledFile::Access::read);
    open_->root.emplace(open_archive(*open_->file));
    check_is_campaign(*open_->root);
    campaign_ = read_campaign_tables(*open_->root);
  });
}

CampaignReader::~CampaignReader() = default;

void CampaignReader::copy_to(PendingFile& file) const {
  writing([&](int error) { file.fail(error); }, [&] { open_->file->copy_to(file); });
}

RunRecord CampaignReader::run(std::size_t point) const {
  const std::lock_guard lock(open_->mutex);
  RunRecord record;
  reading(open_->file->path(), [&] {
    check_point(*open_->root, point);
    record = read_run_from(run_of(*open_->root, point));
    expect(record.tally.realisations == campaign_.points[point].realisations,
           "a run is not the one that its table lists");
  });
  record.scenario.realisations = campaign_.points[point].requested;
  record.risk = campaign_.risk;
  return record;
}

} // namespace fissura

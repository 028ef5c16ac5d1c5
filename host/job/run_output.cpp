#include "fissura/job/run_output.hpp"

#include <utility>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "archive_lock.hpp"
#include "fissura/archive/archive_checks.hpp"
#include "fissura/archive/campaign_file.hpp"
#include "fissura/base/errors.hpp"
#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/model/checks.hpp"

namespace fissura {

namespace fs = std::filesystem;

/// The file that a name stood for, if any. It is held open, or the next file to be made could get
/// its inode number and pass for it.
class RunOutput::KnownFile {
public:
  explicit KnownFile(const fs::path& path) : descriptor_(open(path.c_str(), O_PATH | O_CLOEXEC)) {}
  KnownFile(const KnownFile&) = delete;
  KnownFile& operator=(const KnownFile&) = delete;
  ~KnownFile() { close(descriptor_); }

  [[nodiscard]] bool replaced_at(const fs::path& path) const {
    struct stat own {};
    struct stat named {};
    return stat(path.c_str(), &named) == 0 &&
           (fstat(descriptor_, &own) != 0 || own.st_ino != named.st_ino);
  }

private:
  int descriptor_;
};

namespace {

/// Puts back those that were drawn from an earlier random stream.
void restore_stored(const RunRecord& record, std::size_t crack, std::uint64_t first,
                    std::span<Sample> samples) {
  for (const std::shared_ptr<const StoredSamples>& stored : record.stored) {
    const std::uint64_t end = std::min(first + samples.size(), stored->range.end());
    for (std::uint64_t number = std::max(first, stored->range.first);
         number < end && stored->seed == record.scenario.seed; ++number) {
      samples[number - first] = stored->by_crack[crack][number - stored->range.first];
    }
  }
}

} // namespace

RunOutput::RunOutput(fs::path path, Overwrite overwrite)
    : path_(std::move(path)), lock_(std::make_unique<ArchiveLock>(path_, overwrite)),
      archive_(std::make_unique<KnownFile>(path_)) {}

RunOutput::~RunOutput() = default;

SampleStore& RunOutput::samples_for(const RunRecord& record) {
  if (!samples_ || !samples_->is_for(record)) {
    samples_ = std::make_unique<SampleStore>(record, path_);
    const auto read = [&](std::size_t crack, std::uint64_t offset, std::size_t count) {
      return read_samples(path_, record.scenario.cracks[crack].name, offset, count);
    };
    samples_->add_archived(read, std::exchange(archived_samples_, {}));
  }
  return *samples_;
}

void RunOutput::write(PendingFile& file, const RunRecord& record) const {
  write_run_with(file, record, *samples_);
  file.sync();
}

bool RunOutput::replace_archive(const RunRecord& record) {
  PendingFile file(path_);
  write(file, record);
  // Nothing slow comes between this look and the rename, and the new file is known before it.
  auto written = std::make_unique<KnownFile>(file.path());
  if (archive_->replaced_at(path_)) {
    return false;
  }
  file.commit();
  archive_ = std::move(written);
  return true;
}

void RunOutput::save(const RunRecord& record, const Plan& plan) {
  // A sample depends on its number alone. So those that no device has just drawn, and that the
  // archive does not hold, as after a merge, can be drawn again here.
  samples_for(record).fill(record.kept(),
                           [&](std::size_t crack, std::uint64_t offset, std::span<Sample> samples) {
                             draw_samples(plan.cracks()[crack], record.scenario.seed,
                                          record.first + offset, samples, available_threads());
                             restore_stored(record, crack, record.first + offset, samples);
                           });
  if (!replace_archive(record)) {
    PendingFile file(name_aside(path_));
    write(file, record);
    file.commit();
    throw replaced_archive(path_);
  }
}

void RunOutput::save(const RunRecord& record) {
  save(record, Plan(record.scenario, record.sampler));
}

void RunOutput::complete(RunRecord& record, Crew& crew, RunControl control) {
  // Now, and not at the first checkpoint.
  check_archivable(record.scenario);
  check_risk(record.risk);
  check_tags(record.labels.tags);
  control.keep = [&samples = samples_for(record)](const KeptEnds& ends) { samples.add(ends); };
  control.save = [this](const RunRecord& so_far, const Plan& plan) { save(so_far, plan); };
  continue_run(record, crew, control);
}

void store_verdict(const fs::path& archive, const StoredVerdict& verdict) {
  const ArchiveLock lock(archive, Overwrite::allow);
  write_verdict(archive, verdict, lock.exclusive());
}

} // namespace fissura

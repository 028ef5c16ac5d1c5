#include "fissura/job/run_output.hpp"

#include <cerrno>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fissura/archive/archive_checks.hpp"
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

class RunOutput::Lock {
public:
  explicit Lock(const fs::path& target)
      : path_(target.parent_path() / ("." + target.filename().string().substr(0, 200) + ".lock")) {
    // The last holder deletes the file, so one that was opened before that has to be let go.
    for (int attempt = 0; attempt < 100 && !held_; ++attempt) {
      close(descriptor_);
      descriptor_ = open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
      if (descriptor_ >= 0 && flock(descriptor_, LOCK_EX | LOCK_NB) == 0) {
        struct stat own {};
        struct stat named {};
        held_ = fstat(descriptor_, &own) == 0 && stat(path_.c_str(), &named) == 0 &&
                own.st_ino == named.st_ino;
      } else if (errno == EWOULDBLOCK) {
        close(descriptor_);
        throw InputError(
            {target.string()},
            "another run is writing this archive; wait for it, or choose another file");
      } else {
        return;
      }
    }
  }
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;
  ~Lock() {
    unlink(path_.c_str());
    close(descriptor_);
  }

  [[nodiscard]] bool held() const { return held_; }

private:
  fs::path path_;
  int descriptor_ = -1;
  bool held_ = false;
};

/// Raw samples depend on their number alone, so they are drawn here, apart from the counting and
/// whatever device does it. A file beside the archive holds them from one checkpoint to the next.
class RunOutput::Spool {
public:
  explicit Spool(const fs::path& target) : file_(target) {}

  void extend(const RunRecord& record, const Plan& plan) {
    cracks_ = plan.cracks().size();
    const std::uint64_t kept = record.kept();
    std::vector<Sample> samples;
    while (held_ < kept) {
      samples.resize(std::min(kept - held_, page - held_ % page));
      for (std::size_t crack = 0; crack < cracks_; ++crack) {
        draw_samples(plan.cracks()[crack], record.scenario.seed, record.first + held_, samples,
                     available_threads());
        restore_stored(record, crack, record.first + held_, samples);
        transfer(pwrite, crack, held_, samples);
      }
      held_ += samples.size();
    }
  }

  void read(std::size_t crack, std::uint64_t offset, std::span<Sample> samples) const {
    while (!samples.empty()) {
      const std::size_t size = std::min<std::uint64_t>(samples.size(), page - offset % page);
      transfer(pread, crack, offset, samples.first(size));
      offset += size;
      samples = samples.subspan(size);
    }
  }

private:
  static constexpr std::uint64_t page = 1 << 16; ///< Cracks take turns, a page each.

  /// Puts back those that were drawn from an earlier random stream.
  static void restore_stored(const RunRecord& record, std::size_t crack, std::uint64_t first,
                             std::span<Sample> samples) {
    for (const std::shared_ptr<const StoredSamples>& stored : record.stored) {
      const std::uint64_t end = std::min(first + samples.size(), stored->range.end());
      for (std::uint64_t number = std::max(first, stored->range.first);
           number < end && stored->seed == record.scenario.seed; ++number) {
        samples[number - first] = stored->by_crack[crack][number - stored->range.first];
      }
    }
  }

  template <class Call>
  void transfer(Call call, std::size_t crack, std::uint64_t offset,
                std::span<Sample> samples) const {
    auto position = static_cast<off_t>(((offset / page * cracks_ + crack) * page + offset % page) *
                                       sizeof(Sample));
    for (std::span<std::byte> bytes = std::as_writable_bytes(samples); !bytes.empty();) {
      const ssize_t moved = call(file_.descriptor(), bytes.data(), bytes.size(), position);
      if (moved <= 0) {
        file_.fail(moved < 0 ? errno : EIO);
      }
      bytes = bytes.subspan(static_cast<std::size_t>(moved));
      position += moved;
    }
  }

  PendingFile file_;
  std::size_t cracks_ = 0;
  std::uint64_t held_ = 0;
};

RunOutput::RunOutput(fs::path path, Overwrite overwrite) : path_(std::move(path)) {
  check_output(path_, Overwrite::allow);
  lock_ = std::make_unique<Lock>(fs::weakly_canonical(fs::absolute(path_)));
  check_output(path_, overwrite);
  if (lock_->held()) {
    remove_leftovers(path_);
  }
  archive_ = std::make_unique<KnownFile>(path_);
}

RunOutput::~RunOutput() = default;

void RunOutput::write(PendingFile& file, const RunRecord& record) const {
  write_run(file, record,
            [this](std::size_t crack, std::uint64_t offset, std::span<Sample> samples) {
              spool_->read(crack, offset, samples);
            });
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
  if (record.kept() > 0) {
    if (!spool_) {
      spool_ = std::make_unique<Spool>(path_);
    }
    spool_->extend(record, plan);
  }
  if (!replace_archive(record)) {
    const fs::path aside = fs::path(path_).replace_extension(fmt::format(".{}.h5", getpid()));
    PendingFile file(aside);
    write(file, record);
    file.commit();
    throw MachineError(
        fmt::format("{}: something else has replaced this archive during the run; this run is "
                    "saved as {}, so resume that",
                    path_.string(), aside.string()));
  }
}

void RunOutput::save(const RunRecord& record) {
  save(record, Plan(record.scenario, record.sampler));
}

void RunOutput::complete(RunRecord& record, Crew& crew, RunControl control) {
  // Now, and not at the first checkpoint.
  check_archivable(record.scenario);
  check_risk(record.risk);
  control.save = [this](const RunRecord& so_far, const Plan& plan) { save(so_far, plan); };
  continue_run(record, crew, control);
}

} // namespace fissura

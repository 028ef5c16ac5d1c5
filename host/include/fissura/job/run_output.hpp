#pragma once

#include <filesystem>
#include <memory>

#include "fissura/archive/archive.hpp"
#include "fissura/run/runner.hpp"

namespace fissura {

class ArchiveLock;
class SampleStore;

/// An archive that one run owns and replaces at each checkpoint. An advisory lock keeps other runs
/// away. Where the file system has no locks, a run that finds its archive replaced saves beside it.
class RunOutput {
public:
  /// Throws InputError if the file is unwritable, in use, or exists and may not be replaced.
  RunOutput(std::filesystem::path path, Overwrite overwrite);
  RunOutput(const RunOutput&) = delete;
  RunOutput& operator=(const RunOutput&) = delete;
  ~RunOutput();

  void save(const RunRecord& record, const Plan& plan);
  /// For a record that has no plan at hand, such as a merged one.
  void save(const RunRecord& record);
  /// `continue_run`, saving here.
  void complete(RunRecord& record, Crew& crew, RunControl control);
  /// Says that this record was read from the archive, whose raw samples are then carried over.
  void carry_samples_of(const RunRecord& held) { archived_samples_ = {held.first, held.kept()}; }

private:
  class KnownFile;

  SampleStore& samples_for(const RunRecord& record);
  void write(PendingFile& file, const RunRecord& record) const;
  /// False if another file has taken the archive's place, which is then left alone.
  bool replace_archive(const RunRecord& record);

  std::filesystem::path path_;
  std::unique_ptr<ArchiveLock> lock_;
  std::unique_ptr<KnownFile> archive_;
  std::unique_ptr<SampleStore> samples_;
  Range archived_samples_;
};

/// Keeps it in the archive of a run or a campaign, until more is sampled.
void store_verdict(const std::filesystem::path& archive, const StoredVerdict& verdict);

} // namespace fissura

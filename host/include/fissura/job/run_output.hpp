#pragma once

#include <filesystem>
#include <memory>

#include "fissura/archive/archive.hpp"
#include "fissura/run/runner.hpp"

namespace fissura {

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

private:
  class KnownFile;
  class Lock;
  class Spool;

  void write(PendingFile& file, const RunRecord& record) const;
  /// False if another file has taken the archive's place, which is then left alone.
  bool replace_archive(const RunRecord& record);

  std::filesystem::path path_;
  std::unique_ptr<Lock> lock_;
  std::unique_ptr<Spool> spool_;
  std::unique_ptr<KnownFile> archive_;
};

} // namespace fissura

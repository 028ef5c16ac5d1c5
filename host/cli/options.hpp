#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fissura/base/whole_file.hpp"
#include "fissura/run/devices.hpp"

namespace fissura::cli {

enum ExitCode : int {
  done = 0,
  disagreement = 1,
  bad_input = 2,
  machine_failure = 3,
  stopped_early = 75
};

// Groups of options that several commands take. Quantities stay text until a command reads them, so
// that they get the same messages as in a file.

using OptionText = std::optional<std::string>;

/// Every command has this.
struct Printing {
  bool json = false;
  std::string command_line; ///< For an archive to record.
};

struct TomlInput {
  std::string file;
  std::vector<std::string> changes;
  OptionText point; ///< Where an archive may stand for the file.
};

/// An archive, or one point of a campaign's.
struct ArchiveInput {
  std::string file;
  OptionText point;
};

/// The files that a command writes; a name is empty if none is wanted.
struct Outputs {
  std::string file;
  std::string plot;
  bool force = false;

  [[nodiscard]] Overwrite overwrite() const { return force ? Overwrite::allow : Overwrite::refuse; }
};

struct Sampling {
  OptionText realisations;
  DeviceChoice devices;
};

/// One stretch of a run, from its start or from a checkpoint.
struct Sitting {
  Sampling sampling;
  OptionText checkpoint_every, max_time, risk;
  bool alone = false;
  bool validates = false;
  std::vector<std::string> tags;
};

/// Parses the arguments and runs the command that they name.
ExitCode dispatch(int count, const char* const* arguments);

} // namespace fissura::cli

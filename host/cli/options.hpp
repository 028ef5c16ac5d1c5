#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "fissura/model/whole_file.hpp"
#include "fissura/run/devices.hpp"

namespace fissura::cli {

enum ExitCode : int {
  done = 0,
  disagreement = 1,
  bad_input = 2,
  machine_failure = 3,
  stopped_early = 75
};

/// Everything that can be said on the command line. Quantities stay text until a command reads
/// them, so that they get the same messages as in a file.
struct Options {
  std::string input;
  std::vector<std::string> inputs;
  std::string output;
  std::string plot;
  std::string name;
  std::string table;
  std::vector<std::string> changes;
  std::vector<std::string> varied;
  std::vector<std::string> conditions;
  std::optional<std::string> realisations, seed, first, keep, checkpoint_every, max_time, risk,
      time_factor;
  std::optional<std::string> column, censored, decimal, confidence;
  std::string sampler = "auto";
  DeviceChoice devices;
  bool json = false;
  bool force = false;
  bool sample = false;

  [[nodiscard]] Overwrite overwrite() const { return force ? Overwrite::allow : Overwrite::refuse; }
};

using Command = std::function<ExitCode(const Options&)>;

/// Parses the arguments and runs the command that they name.
ExitCode dispatch(int count, const char* const* arguments);

} // namespace fissura::cli

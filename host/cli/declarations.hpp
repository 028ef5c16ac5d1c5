#pragma once

#include <CLI/CLI.hpp>

#include "commands.hpp"
#include "fissura/base/format.hpp"
#include "fissura/cpu/cpu_backend.hpp"

namespace fissura::cli {

/// Declares a command's arguments. The groups are those of options.hpp.
class Arguments {
public:
  explicit Arguments(CLI::App& parser) : parser_(parser) {}

  [[nodiscard]] CLI::App& parser() const { return parser_; }

  void text(const std::string& name, const std::string& kind, OptionText& value,
            const std::string& help) const {
    const auto keep = [&value](const std::string& given) { value = given; };
    parser_.add_option_function<std::string>(name, keep, help)->type_name(kind);
  }
  void repeated(const std::string& name, const std::string& kind, std::vector<std::string>& values,
                const std::string& help) const {
    parser_.add_option(name, values, help)->type_name(kind)->allow_extra_args(false);
  }
  void required(const std::string& name, std::string& value, const std::string& help) const {
    parser_.add_option(name, value, help)->required();
  }

  void toml(const std::string& name, TomlInput& input) const {
    required(name, input.file, "A TOML file; `fissura example` has models");
    repeated("--set", "KEY=VALUE", input.changes,
             "Change a key of the file, like material.growth.exponent=8");
  }
  void archive(std::string& file) const { required("archive", file, "An HDF5 archive"); }
  void archive(ArchiveInput& input) const {
    archive(input.file);
    point(input.point);
  }
  void scenario(TomlInput& input) const {
    toml("scenario", input);
    parser_.get_option("scenario")
        ->description("A TOML file, or an archive for the scenario in it");
    point(input.point);
  }
  void point(OptionText& value) const {
    text("--point", "I", value, "Of a campaign's archive, just this point, counted from 0");
  }
  void tags(std::vector<std::string>& values) const {
    repeated("--tag", "NAME=TEXT", values, "A note of your own for the archive to keep");
  }
  void force(Outputs& outputs) const {
    parser_.add_flag("--force", outputs.force, "Replace an existing file");
  }
  void output(Outputs& outputs, const std::string& help) const {
    force(outputs);
    parser_.add_option("-o,--output", outputs.file, help)->type_name("FILE");
  }
  void plot(Outputs& outputs) const {
    parser_.add_option("--plot", outputs.plot, "Write a page (.html) or its figures alone (.svg)")
        ->type_name("FILE");
  }
  void risk(OptionText& value) const {
    text("--risk", "P", value,
         "Give the life at this failure probability (default: the archive's, or 1e-6)");
  }
  void time_factor(OptionText& value) const {
    text("--mu-factor", "F", value,
         "Factor on time in μ(t): printed (1 + 1/n), derived (1 - 1/n) or a number");
  }
  void own_formulas(std::vector<std::string>& values) const {
    repeated("--formula", "NAME=FILE", values,
             "Measure a formula of your own: a table of time, length, reach and perhaps crack");
  }
  void sampling(Sampling& options) const {
    text("-n,--realisations,--realizations", "N", options.realisations,
         "How many in all; 1e9 is fine");
    devices(options.devices);
  }
  void devices(DeviceChoice& options) const {
    parser_.add_option("--device", options.device, "auto, cpu, cuda or cuda:0,1");
    parser_.add_option("--threads", options.threads, "CPU threads (default: all allowed)")
        ->check(CLI::Range(1, 4096));
    parser_.add_option("--isa", options.isa, "Instruction set: " + join(instruction_set_choices()));
  }
  void sitting(Sitting& options) const {
    sampling(options.sampling);
    text("--checkpoint-every", "TIME", options.checkpoint_every, "Save this often (default 60s)");
    text("--max-time", "TIME", options.max_time, "Save and exit 75 after this long, like 2h");
    risk(options.risk);
    tags(options.tags);
    parser_.add_flag("--validate", options.validates,
                     "When it is finished, validate it and keep the verdict in the archive");
    parser_.add_flag("--alone", options.alone,
                     "Ignore mpirun or srun: this process has a run of its own");
  }

private:
  CLI::App& parser_;
};

void declare(const Arguments& takes, Printing& options);
void declare(const Arguments& takes, RunOptions& options);
void declare(const Arguments& takes, CampaignOptions& options);
void declare(const Arguments& takes, ResumeOptions& options);
void declare(const Arguments& takes, MergeOptions& options);
void declare(const Arguments& takes, SweepOptions& options);
void declare(const Arguments& takes, RareOptions& options);
void declare(const Arguments& takes, StrengthOptions& options);
void declare(const Arguments& takes, CheckOptions& options);
void declare(const Arguments& takes, SolveOptions& options);
void declare(const Arguments& takes, ShowOptions& options);
void declare(const Arguments& takes, ValidateOptions& options);
void declare(const Arguments& takes, ReportOptions& options);
void declare(const Arguments& takes, ReplayOptions& options);
void declare(const Arguments& takes, ExampleOptions& options);
void declare(const Arguments& takes, WeibullOptions& options);
void declare(const Arguments& takes, CaseOptions& options);
void declare(const Arguments& takes, UncertaintyOptions& options);
void declare(const Arguments& takes, FitOptions& options);
void declare(const Arguments& takes, PartOptions& options);

} // namespace fissura::cli

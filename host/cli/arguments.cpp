#include <functional>
#include <memory>

#include <CLI/CLI.hpp>
#include <thread>

#include "commands.hpp"
#include "console.hpp"
#include "fissura/base/format.hpp"
#include "fissura/input/text.hpp"
#include "fissura/report/crack_reports.hpp"
#include "fissura/run/crew.hpp"

namespace fissura::cli {
namespace {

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
  void sampling(Sampling& options) const {
    text("-n,--realisations,--realizations", "N", options.realisations,
         "How many in all; 1e9 is fine");
    parser_.add_option("--device", options.devices.device, "auto, cpu, cuda or cuda:0,1");
    parser_.add_option("--threads", options.devices.threads, "CPU threads (default: all allowed)")
        ->check(CLI::Range(1, 4096));
    parser_.add_option("--isa", options.devices.isa,
                       "Instruction set: auto, scalar, avx2 or avx512");
  }
  void sitting(Sitting& options) const {
    sampling(options.sampling);
    text("--checkpoint-every", "TIME", options.checkpoint_every, "Save this often (default 60s)");
    text("--max-time", "TIME", options.max_time, "Save and exit 75 after this long, like 2h");
    risk(options.risk);
    parser_.add_flag("--alone", options.alone,
                     "Ignore mpirun or srun: this process has a run of its own");
  }

private:
  CLI::App& parser_;
};

void declare(const Arguments& /*takes*/, Printing& /*options*/) {}

void declare(const Arguments& takes, RunOptions& options) {
  takes.toml("scenario", options.scenario);
  takes.output(options.outputs, "The archive (default: the scenario's name with .h5)");
  takes.sitting(options.sitting);
  takes.text("--seed", "N", options.seed, "The same seed gives the same counts on any device");
  takes.text("--first", "K", options.first,
             "Number of the first realisation, for shards (default 0)");
  takes.text("--keep", "N", options.keep,
             "Keep the arrest length and time of the first N realisations");
  takes.parser().add_option("--sampler", options.sampler, "auto, grain, event or leap");
  takes.parser()
      .add_flag("--continue", options.continues,
                "Start, or resume the archive if the scenario is unchanged")
      ->excludes("--force");
}

void declare(const Arguments& takes, ResumeOptions& options) {
  takes.archive(options.archive);
  takes.sitting(options.sitting);
  takes.text("--first", "K", options.first,
             "Fill in from this realisation (default: 0 if merged, else its own first)");
}

void declare(const Arguments& takes, MergeOptions& options) {
  takes.parser()
      .add_option("archives", options.archives, "Runs with different --first or --seed")
      ->required();
  takes.output(options.outputs, "The merged archive");
  takes.parser().get_option("--output")->required();
  takes.risk(options.risk);
}

void declare(const Arguments& takes, SweepOptions& options) {
  takes.toml("scenario", options.scenario);
  takes.repeated("--vary", "KEY=VALUES", options.varied,
                 "key=A,B,C or key=FROM:TO:COUNT[:log]; once or twice");
  takes.parser().add_flag("--sample", options.sample,
                          "Sample even where there is an exact solution");
  takes.sampling(options.sampling);
  takes.text("--seed", "N", options.seed, "The seed of every point");
  takes.plot(options.outputs);
  takes.force(options.outputs);
}

void declare(const Arguments& takes, RareOptions& options) {
  takes.toml("scenario", options.scenario);
  takes.sampling(options.sampling);
  takes.text("--seed", "N", options.seed, "The same seed gives the same counts on any device");
}

void declare(const Arguments& takes, CheckOptions& options) {
  takes.toml("scenario", options.scenario);
}

void declare(const Arguments& takes, SolveOptions& options) {
  takes.toml("scenario", options.scenario);
  takes.output(options.outputs, "Write every edge and time to an HDF5 file");
  takes.plot(options.outputs);
  takes.risk(options.risk);
  takes.time_factor(options.time_factor);
}

void declare(const Arguments& takes, ShowOptions& options) {
  takes.archive(options.archive);
  takes.parser()
      .add_option("--csv", options.table, "One of " + join(csv_tables()))
      ->type_name("WHAT");
  takes.risk(options.risk);
}

void declare(const Arguments& takes, ValidateOptions& options) {
  takes.archive(options.archive);
  takes.time_factor(options.time_factor);
}

void declare(const Arguments& takes, ReportOptions& options) {
  takes.archive(options.archive);
  takes.output(options.outputs, "The page (default: the archive's name with .html)");
  takes.risk(options.risk);
  takes.time_factor(options.time_factor);
}

void declare(const Arguments& takes, ReplayOptions& options) {
  takes.archive(options.archive);
  takes.required("number", options.number, "The realisation, counted from 0");
  takes.text("--seed", "N", options.seed, "Which seed, in a merged archive");
}

void declare(const Arguments& takes, ExampleOptions& options) {
  takes.parser().add_option("name", options.name, "The example to write");
  takes.parser().add_option("dir", options.folder, "Where (default: here)");
  takes.force(options.outputs);
}

void declare(const Arguments& takes, WeibullOptions& options) {
  takes.required("file", options.table, "A table of measurements");
  takes.text("--column", "C", options.column, "The measurements, by name or by number from 1");
  takes.text("--censored", "C", options.censored,
             "A column that is 1 where the specimen did not break, else 0");
  takes.text("--failed", "C", options.failed,
             "A column that is 1 where the specimen broke, else 0");
  takes.text("--count", "C", options.count, "A column of how many specimens each row stands for");
  takes.text("--origin", "C", options.origin, "A column of fracture origins, each fitted apart");
  takes.repeated("--ignore", "C", options.ignored,
                 "A column that says nothing of the specimens' fate");
  takes.text("--sheet", "NAME", options.sheet, "The sheet of a workbook");
  takes.text("--encoding", "NAME", options.encoding, "The code page of a file that is not Unicode");
  takes.text("--summaries", "HOW", options.summaries,
             "find (default), or labelled to know them by their labels alone");
  takes.repeated("--where", "COLUMN=VALUE", options.conditions, "Use only these rows");
  takes.text("--decimal", "MARK", options.decimal,
             "The decimal mark, where the table leaves it in doubt");
  takes.text("--confidence", "P", options.confidence, "Of the two-sided bounds (default 0.9)");
  takes.plot(options.outputs);
  takes.force(options.outputs);
}

void declare(const Arguments& takes, CaseOptions& options) {
  takes.toml("case", options.input);
  takes.plot(options.outputs);
  takes.force(options.outputs);
}

class Grammar {
public:
  Grammar() {
    program_.require_subcommand(0, 1)->fallthrough();
    add_json_flag(program_);
    program_.add_flag("--version", version_, "Print the version");
    program_.footer(
        "Start with: fissura example indentation && fissura run indentation.toml\n"
        "Exit codes: 0 done, 1 disagreement, 2 bad input, 3 machine failure, 75 stopped early");
    add_crack_commands();
    add_companions();
    add(program_, "example", "List the bundled examples, or write one out", example_command);
    add(program_, "devices", "List the back ends of this machine", devices_command);
    add(program_, "selftest",
        "Prove that each back end gives the scalar code's counts, and time it", selftest_command);
  }

  ExitCode run(int count, const char* const* arguments) {
    try {
      program_.parse(count, arguments);
    } catch (const CLI::Success& help) {
      program_.exit(help);
      return done;
    } catch (const CLI::ParseError& error) {
      if (launched_processes() > 1 && launched_rank() > 0) {
        // If rank 0 has the same error, it says it once for all and the launcher ends the rest.
        std::this_thread::sleep_for(std::chrono::seconds(4));
      }
      throw InputError(error.what() + suggestion() +
                       "; --help lists the commands and their options");
    }
    if (version_) {
      show(printing_, {{"fissura " + program_version() + " (commit " + program_commit() + ")"},
                       Json::object({{"version", program_version()},
                                     {"commit", program_commit()},
                                     {"stream_version", stream_version}})});
      return done;
    }
    for (const auto& [parser, command] : commands_) {
      if (parser->parsed()) {
        return command();
      }
    }
    throw InputError("no command was given; --help lists them");
  }

private:
  /// The command or option nearest to a word that was not understood, as the end of a message.
  std::string suggestion() {
    CLI::App* parser = &program_;
    while (!parser->get_subcommands().empty()) {
      parser = parser->get_subcommands()[0];
    }
    std::vector<std::string> known;
    for (const CLI::App* command : parser->get_subcommands({})) {
      known.push_back(command->get_name());
    }
    for (const CLI::Option* option : parser->get_options()) {
      for (const std::string& name : option->get_lnames()) {
        known.push_back("--" + name);
      }
    }
    for (const std::string& word : program_.remaining(true)) {
      if (const auto close = nearest(word.substr(0, word.find('=')), known)) {
        return " (did you mean " + *close + "?)";
      }
    }
    return "";
  }

  void add_json_flag(CLI::App& parser) {
    parser.add_flag("--json", printing_.json, "Print one JSON object, in SI units");
  }

  template <class Options>
  Options& add(CLI::App& parent, const std::string& name, const std::string& help,
               ExitCode (*command)(const Options&)) {
    CLI::App* parser = parent.add_subcommand(name, help);
    parser->fallthrough(false)->footer("");
    add_json_flag(*parser);
    const auto options = std::make_shared<Options>();
    declare(Arguments(*parser), *options);
    commands_.emplace_back(parser, [this, options, command] {
      options->json = printing_.json;
      return command(*options);
    });
    return *options;
  }

  /// Gives -o to the command that was added last.
  void offer_output(CaseOptions& options, const std::string& help) {
    commands_.back()
        .first->add_option("-o,--output", options.outputs.file, help)
        ->type_name("FILE");
  }

  CLI::App& add_group(const std::string& name, const std::string& help) {
    return *program_.add_subcommand(name, help)->require_subcommand(1)->footer("");
  }

  void add_crack_commands() {
    add(program_, "run", "Sample a scenario, write an archive and print a summary", run_command);
    add(program_, "resume", "Finish or extend a run", resume_command);
    add(program_, "merge", "Add up runs of one scenario", merge_command);
    add(program_, "rare", "Sample failure probabilities far below one over the realisations",
        rare_command);
    add(program_, "sweep", "Vary one or two keys of a scenario", sweep_command);
    add(program_, "check", "Read a scenario and show what was understood", check_command);
    add(program_, "solve", "Exact and approximate probabilities, without sampling", solve_command);
    add(program_, "show", "Print an archive's summary, or one of its tables", show_command);
    add(program_, "validate", "Test the samples against the exact solution", validate_command);
    add(program_, "report", "Write one page of plots and tables", report_command);
    add(program_, "replay", "Show one realisation grain by grain", replay_command);
  }

  void add_companions() {
    CLI::App& fit = add_group("fit", "Parameters from measurements");
    offer_output(
        add(fit, "toughness", "Grain toughness from Vickers crack lengths", fit_toughness_command),
        "Write the [material] block");
    add(fit, "beremin", "Beremin parameters from toughness tests and their fields",
        fit_beremin_command);
    add(fit, "weibull", "Weibull modulus and scale of strengths or toughnesses",
        fit_weibull_command);

    offer_output(add(program_, "weakest-link",
                     "Where and how likely a crack starts in a stress field", weakest_link_command),
                 "Write the risk of each element as VTU");
    add(program_, "cleavage", "Beremin's Weibull stress and probability at each load step",
        cleavage_command);

    CLI::App& composite = add_group("composite", "Static fatigue of a SiC/SiC composite");
    offer_output(add(composite, "life", "Life along a specimen", composite_life_command),
                 "Write the table as CSV");
    offer_output(
        add(composite, "design", "The width that gives a wanted life", composite_design_command),
        "Write the profile as CSV");
  }

  CLI::App program_{"Monte Carlo crack growth and arrest in brittle materials", "fissura"};
  Printing printing_;
  bool version_ = false;
  std::vector<std::pair<CLI::App*, std::function<ExitCode()>>> commands_;
};

} // namespace

ExitCode dispatch(int count, const char* const* arguments) {
  const InputGuard guard;
  return Grammar().run(count, arguments);
}

} // namespace fissura::cli

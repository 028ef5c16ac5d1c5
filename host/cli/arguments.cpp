#include <CLI/CLI.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "fissura/model/format.hpp"
#include "fissura/report/crack_reports.hpp"
#include "fissura/run/crew.hpp"

namespace fissura::cli {
namespace {

class Grammar {
public:
  Grammar() {
    program_.require_subcommand(0, 1)->fallthrough();
    program_.add_flag("--json", options_.json, "Print one JSON object, in SI units");
    program_.add_flag("--version", version_, "Print the version");
    program_.footer(
        "Start with: fissura example indentation && fissura run indentation.toml\n"
        "Exit codes: 0 done, 1 disagreement, 2 bad input, 3 machine failure, 75 stopped early");
    add_sampling();
    add_analysis();
    add_companions();
    add_machine();
  }

  ExitCode run(int count, const char* const* arguments) {
    try {
      program_.parse(count, arguments);
    } catch (const CLI::Success& help) {
      program_.exit(help);
      return done;
    } catch (const CLI::ParseError& error) {
      if (launched_processes() > 1 && launched_rank() > 0) {
        return done; // Rank 0 says it once for all.
      }
      throw InputError(std::string(error.what()) + "; --help lists the commands and their options");
    }
    if (version_) {
      show(options_, {{"fissura " + program_version() + " (commit " + program_commit() + ")"},
                      Json::object({{"version", program_version()},
                                    {"commit", program_commit()},
                                    {"stream_version", stream_version}})});
      return done;
    }
    for (const auto& [parser, command] : commands_) {
      if (parser->parsed()) {
        return command(options_);
      }
    }
    throw InputError("no command was given; --help lists them");
  }

private:
  CLI::App& add(CLI::App& parent, const std::string& name, const std::string& help,
                Command command) {
    CLI::App* parser = parent.add_subcommand(name, help);
    parser->fallthrough(false)->footer("");
    parser->add_flag("--json", options_.json, "Print one JSON object, in SI units");
    commands_.emplace_back(parser, std::move(command));
    return *parser;
  }

  static void text(CLI::App& parser, const std::string& name, const std::string& kind,
                   std::optional<std::string>& value, const std::string& help) {
    parser
        .add_option_function<std::string>(
            name, [&value](const std::string& given) { value = given; }, help)
        ->type_name(kind);
  }
  static void repeated(CLI::App& parser, const std::string& name, const std::string& kind,
                       std::vector<std::string>& values, const std::string& help) {
    parser.add_option(name, values, help)->type_name(kind)->allow_extra_args(false);
  }

  void toml_input(CLI::App& parser, const std::string& name) {
    parser.add_option(name, options_.input, "A TOML file; `fissura example` has models")
        ->required();
    repeated(parser, "--set", "KEY=VALUE", options_.changes,
             "Change a key of the file, like material.growth.exponent=8");
  }
  void archive_input(CLI::App& parser) {
    parser.add_option("archive", options_.input, "An HDF5 archive")->required();
  }
  void force(CLI::App& parser) {
    parser.add_flag("--force", options_.force, "Replace an existing file");
  }
  CLI::Option* output(CLI::App& parser, const std::string& help) {
    force(parser);
    return parser.add_option("-o,--output", options_.output, help)->type_name("FILE");
  }
  void plot(CLI::App& parser) {
    parser.add_option("--plot", options_.plot, "Write a page (.html) or its figures alone (.svg)")
        ->type_name("FILE");
  }
  void risk(CLI::App& parser) {
    text(parser, "--risk", "P", options_.risk,
         "Give the life at this failure probability (default 1e-6)");
  }
  void time_factor(CLI::App& parser) {
    text(parser, "--mu-factor", "F", options_.time_factor,
         "Factor on time in μ(t): printed (1 + 1/n), derived (1 - 1/n) or a number");
  }
  void devices(CLI::App& parser) {
    text(parser, "-n,--realisations,--realizations", "N", options_.realisations,
         "How many in all; 1e9 is fine");
    parser.add_option("--device", options_.devices.device, "auto, cpu, cuda or cuda:0,1");
    parser.add_option("--threads", options_.devices.threads, "CPU threads (default: all allowed)")
        ->check(CLI::Range(1, 4096));
    parser.add_option("--isa", options_.devices.isa,
                      "Instruction set: auto, scalar, avx2 or avx512");
  }
  void sitting(CLI::App& parser) {
    devices(parser);
    text(parser, "--checkpoint-every", "TIME", options_.checkpoint_every,
         "Save this often (default 60s)");
    text(parser, "--max-time", "TIME", options_.max_time,
         "Save and exit 75 after this long, like 2h");
    risk(parser);
  }

  void add_sampling() {
    CLI::App& run = add(program_, "run", "Sample a scenario, write an archive and print a summary",
                        run_command);
    toml_input(run, "scenario");
    output(run, "The archive (default: the scenario's name with .h5)");
    sitting(run);
    text(run, "--seed", "N", options_.seed, "The same seed gives the same counts on any device");
    text(run, "--first", "K", options_.first,
         "Number of the first realisation, for shards (default 0)");
    text(run, "--keep", "N", options_.keep,
         "Keep the arrest length and time of the first N realisations");
    run.add_option("--sampler", options_.sampler, "auto, grain or event");

    CLI::App& resume = add(program_, "resume", "Finish or extend a run", resume_command);
    archive_input(resume);
    sitting(resume);

    CLI::App& merge = add(program_, "merge", "Add up runs of one scenario", merge_command);
    merge.add_option("archives", options_.inputs, "Runs with different --first or --seed")
        ->required();
    output(merge, "The merged archive")->required();
    risk(merge);

    CLI::App& sweep = add(program_, "sweep", "Vary one or two keys of a scenario", sweep_command);
    toml_input(sweep, "scenario");
    repeated(sweep, "--vary", "KEY=VALUES", options_.varied,
             "key=A,B,C or key=FROM:TO:COUNT[:log]; once or twice");
    sweep.add_flag("--sample", options_.sample, "Sample even where there is an exact solution");
    devices(sweep);
    text(sweep, "--seed", "N", options_.seed, "The seed of every point");
    plot(sweep);
    force(sweep);
  }

  void add_analysis() {
    toml_input(
        add(program_, "check", "Read a scenario and show what was understood", check_command),
        "scenario");

    CLI::App& solve = add(program_, "solve",
                          "Exact and approximate probabilities, without sampling", solve_command);
    toml_input(solve, "scenario");
    output(solve, "Write every edge and time to an HDF5 file");
    risk(solve);
    time_factor(solve);

    CLI::App& show =
        add(program_, "show", "Print an archive's summary, or one of its tables", show_command);
    archive_input(show);
    show.add_option("--csv", options_.table, "One of " + join(csv_tables()))->type_name("WHAT");
    risk(show);

    CLI::App& validate =
        add(program_, "validate", "Test the samples against the exact solution", validate_command);
    archive_input(validate);
    time_factor(validate);

    CLI::App& report =
        add(program_, "report", "Write one page of plots and tables", report_command);
    archive_input(report);
    output(report, "The page (default: the archive's name with .html)");
    risk(report);
    time_factor(report);

    CLI::App& replay =
        add(program_, "replay", "Show one realisation grain by grain", replay_command);
    archive_input(replay);
    replay.add_option("number", options_.name, "The realisation, counted from 0")->required();
    text(replay, "--seed", "N", options_.seed, "Which seed, in a merged archive");
  }

  CLI::App& add_case(CLI::App& parent, const std::string& name, const std::string& help,
                     Command command) {
    CLI::App& parser = add(parent, name, help, std::move(command));
    toml_input(parser, "case");
    plot(parser);
    return parser;
  }

  void add_companions() {
    CLI::App& fit = *program_.add_subcommand("fit", "Parameters from measurements")
                         ->require_subcommand(1)
                         ->footer("");
    output(add_case(fit, "toughness", "Grain toughness from Vickers crack lengths",
                    fit_toughness_command),
           "Write the [material] block");
    force(add_case(fit, "beremin", "Beremin parameters from toughness tests and their fields",
                   fit_beremin_command));
    CLI::App& weibull = add(fit, "weibull", "Weibull modulus and scale of strengths or toughnesses",
                            fit_weibull_command);
    weibull.add_option("file", options_.input, "A table of measurements")->required();
    text(weibull, "--column", "C", options_.column,
         "The measurements, by name or by number from 1");
    text(weibull, "--censored", "C", options_.censored,
         "A column that is 1 where the specimen did not break, else 0");
    repeated(weibull, "--where", "COLUMN=VALUE", options_.conditions, "Use only these rows");
    text(weibull, "--decimal", "MARK", options_.decimal,
         "The decimal mark, where the table leaves it in doubt");
    text(weibull, "--confidence", "P", options_.confidence,
         "Of the two-sided bounds (default 0.9)");
    plot(weibull);
    force(weibull);

    output(add_case(program_, "weakest-link",
                    "Where and how likely a crack starts in a stress field", weakest_link_command),
           "Write the risk of each element as VTU");
    force(add_case(program_, "cleavage",
                   "Beremin's Weibull stress and probability at each load step", cleavage_command));

    CLI::App& composite =
        *program_.add_subcommand("composite", "Static fatigue of a SiC/SiC composite")
             ->require_subcommand(1)
             ->footer("");
    output(add_case(composite, "life", "Life along a specimen", composite_life_command),
           "Write the table as CSV");
    output(add_case(composite, "design", "The width that gives a wanted life",
                    composite_design_command),
           "Write the profile as CSV");
  }

  void add_machine() {
    CLI::App& example =
        add(program_, "example", "List the bundled examples, or write one out", example_command);
    example.add_option("name", options_.name, "The example to write");
    example.add_option("dir", options_.output, "Where (default: here)");
    force(example);
    add(program_, "devices", "List the back ends of this machine", devices_command);
    add(program_, "selftest",
        "Prove that each back end gives the scalar code's counts, and time it", selftest_command);
  }

  CLI::App program_{"Monte Carlo crack growth and arrest in brittle materials", "fissura"};
  Options options_;
  bool version_ = false;
  std::vector<std::pair<CLI::App*, Command>> commands_;
};

} // namespace

ExitCode dispatch(int count, const char* const* arguments) {
  return Grammar().run(count, arguments);
}

} // namespace fissura::cli

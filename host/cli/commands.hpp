#pragma once

#include "options.hpp"

namespace fissura::cli {

ExitCode run_command(const Options& options);
ExitCode resume_command(const Options& options);
ExitCode merge_command(const Options& options);
ExitCode sweep_command(const Options& options);

ExitCode check_command(const Options& options);
ExitCode solve_command(const Options& options);
ExitCode show_command(const Options& options);
ExitCode validate_command(const Options& options);
ExitCode report_command(const Options& options);
ExitCode replay_command(const Options& options);

ExitCode example_command(const Options& options);
ExitCode devices_command(const Options& options);
ExitCode selftest_command(const Options& options);

ExitCode fit_toughness_command(const Options& options);
ExitCode fit_weibull_command(const Options& options);
ExitCode fit_beremin_command(const Options& options);
ExitCode weakest_link_command(const Options& options);
ExitCode cleavage_command(const Options& options);
ExitCode composite_life_command(const Options& options);
ExitCode composite_design_command(const Options& options);

} // namespace fissura::cli

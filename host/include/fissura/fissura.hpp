#pragma once

// The library's front door: read, run, solve, validate, save and report. docs/cpp.md has the
// rest. Everything is in SI, and errors are InputError, MachineError or DeviceError.

#include "fissura/analysis/answers.hpp"
#include "fissura/analysis/campaign.hpp"
#include "fissura/analysis/failure.hpp"
#include "fissura/analysis/formula_tables.hpp"
#include "fissura/analysis/long_crack.hpp"
#include "fissura/analysis/rare.hpp"
#include "fissura/analysis/strength.hpp"
#include "fissura/analysis/uncertainty.hpp"
#include "fissura/archive/archive.hpp"
#include "fissura/input/scenario_reader.hpp"
#include "fissura/job/examples.hpp"
#include "fissura/job/run_output.hpp"
#include "fissura/job/stored_scenario.hpp"
#include "fissura/report/campaign_reports.hpp"
#include "fissura/report/companion_reports.hpp"
#include "fissura/report/crack_reports.hpp"
#include "fissura/run/runner.hpp"
#include "fissura/solver/solver.hpp"
#include "fissura/validation/validate.hpp"

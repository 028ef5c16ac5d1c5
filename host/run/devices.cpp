#include "fissura/run/devices.hpp"

#include <algorithm>
#include <charconv>
#include <numeric>
#include <sstream>

#include <fmt/core.h>

#include "fissura/base/errors.hpp"
#include "fissura/base/format.hpp"
#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/cuda/cuda_backend.hpp"
#include "launchers.hpp"
#include "swarm_devices.hpp"

namespace fissura {
namespace {

/// The numbers after "cuda:", if there are any.
std::vector<int> listed_gpus(const std::string& device) {
  const auto refuse = [&] {
    return InputError("there is no device " + in_quotes(device) +
                      "; write auto, cpu, cuda, or cuda:0,1 with each GPU once");
  };
  std::vector<int> gpus;
  if (device == "auto" || device == "cpu" || device == "cuda") {
    return gpus;
  }
  std::istringstream list(device.starts_with("cuda:") ? device.substr(5) : "");
  for (std::string item; std::getline(list, item, ',');) {
    int number = -1;
    const char* end = std::from_chars(item.data(), item.data() + item.size(), number).ptr;
    if (number < 0 || end != item.data() + item.size() || std::ranges::count(gpus, number) > 0) {
      throw refuse();
    }
    gpus.push_back(number);
  }
  if (gpus.empty()) {
    throw refuse();
  }
  return gpus;
}

DeviceError with_remedy(const DeviceError& error) {
  return DeviceError(std::string(error.what()) +
                     "; `fissura devices` lists what there is, and --device cpu always works");
}

/// Those that are listed, or else all. Throws DeviceError unless they are there.
std::vector<int> visible_gpus(std::vector<int> gpus) {
  const GpuSurvey survey = survey_gpus();
  if (survey.names.empty()) {
    throw DeviceError("no GPU can be used: " + survey.obstacle);
  }
  if (gpus.empty()) {
    gpus.resize(survey.names.size());
    std::iota(gpus.begin(), gpus.end(), 0);
  }
  if (static_cast<std::size_t>(std::ranges::max(gpus)) >= survey.names.size()) {
    throw DeviceError(fmt::format("there is no GPU {}: only {} can be seen", std::ranges::max(gpus),
                                  survey.names.size()));
  }
  return gpus;
}

/// Asking for an instruction set or a number of threads is asking for the CPU.
bool prefers_gpus(const DeviceChoice& choice) {
  return choice.device.starts_with("cuda") ||
         (choice.device == "auto" && choice.isa == "auto" && choice.threads == 0);
}

/// GPUs that were asked for by number must all work. Otherwise those that do are enough.
Devices open_gpus(const Plan& plan, const std::vector<int>& gpus, const NodeShare& share) {
  const bool listed = !gpus.empty();
  Devices devices;
  std::vector<std::string> obstacles;
  for (const int gpu : share_gpus(visible_gpus(gpus), share)) {
    try {
      devices.backends.push_back(make_cuda_backend(plan.cracks(), gpu));
      devices.gpus.push_back(gpu);
    } catch (const DeviceError& error) {
      if (listed) {
        throw;
      }
      obstacles.emplace_back(error.what());
    }
  }
  if (devices.backends.empty()) {
    throw DeviceError(join(obstacles, "; "));
  }
  if (!obstacles.empty()) {
    devices.note = fmt::format("using {} of {} GPUs, as {}", devices.backends.size(),
                               devices.backends.size() + obstacles.size(), join(obstacles, "; "));
  }
  return devices;
}

} // namespace

std::string Devices::name() const {
  std::vector<std::string> names;
  for (const std::unique_ptr<Backend>& backend : backends) {
    names.push_back(backend->name());
  }
  return join(names, " + ");
}

std::vector<std::string> wanted_gpus(const DeviceChoice& choice) try {
  std::vector<std::string> identities;
  if (prefers_gpus(choice)) {
    const std::vector<std::string> all = survey_gpus().identities;
    for (const int gpu : visible_gpus(listed_gpus(choice.device))) {
      identities.push_back(all.at(static_cast<std::size_t>(gpu)));
    }
  }
  return identities;
} catch (const std::runtime_error&) {
  return {}; // Opening the devices meets the same fault, and reports it.
}

void check_device_choice(const DeviceChoice& choice) {
  listed_gpus(choice.device);
  const std::vector<std::string> known = instruction_set_choices();
  if (std::ranges::count(known, choice.isa) == 0) {
    throw InputError("there is no instruction set " + in_quotes(choice.isa) + "; write one of " +
                     join(known));
  }
  if (choice.threads < 0 || choice.threads > 4096) {
    throw InputError("the number of threads must be from 1 to 4,096");
  }
}

std::unique_ptr<Backend> open_swarm_device(const swarm::SwarmTables& tables,
                                           const DeviceChoice& choice) {
  if (!choice.device.starts_with("cuda")) {
    return make_cpu_swarms(tables, choice.threads > 0 ? choice.threads : available_threads());
  }
  try {
    return make_cuda_swarms(tables, visible_gpus(listed_gpus(choice.device))[0]);
  } catch (const DeviceError& error) {
    throw with_remedy(error);
  }
}

Devices open_devices(const Plan& plan, const DeviceChoice& choice, const NodeShare& share) {
  check_device_choice(choice);
  const std::vector<int> gpus = listed_gpus(choice.device);
  Devices devices;
  if (prefers_gpus(choice)) {
    try {
      return open_gpus(plan, gpus, share);
    } catch (const DeviceError& error) {
      if (choice.device != "auto") {
        throw with_remedy(error);
      }
      if (const std::string grant = scheduler_gpu_grant(); !grant.empty()) {
        throw DeviceError(fmt::format("the scheduler granted this job a GPU ({}), but {}; to spend "
                                      "the job on CPUs all the same, add --device cpu",
                                      grant, error.what()));
      }
      devices.note = std::string("using the CPU, as ") + error.what();
    }
  }
  devices.isa = choice.isa;
  devices.threads = choice.threads > 0
                        ? choice.threads
                        : std::max(1, available_threads() / share.ranks_on_same_cores);
  devices.backends.push_back(
      make_cpu_backend(plan.cracks(), choose_kernel(choice.isa), devices.threads));
  return devices;
}

} // namespace fissura

#include "fissura/base/errors.hpp"
#include "fissura/run/crew.hpp"

namespace fissura {

std::unique_ptr<Crew> join_crew(const DeviceOpener& open,
                                const std::function<bool()>& /*should_stop*/,
                                const CrewTask& /*task*/) {
  if (launched_processes() <= 1) {
    return make_local_crew(open);
  }

  throw MachineError("this build has no MPI, but a launcher started " +
                     std::to_string(launched_processes()) +
                     " copies of it; build again with MPI, or give each its own work and --alone, "
                     "as in a job array");
}

} // namespace fissura

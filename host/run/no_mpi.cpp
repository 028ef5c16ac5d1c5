#include "fissura/base/errors.hpp"
#include "fissura/run/crew.hpp"

namespace fissura {

std::unique_ptr<Crew> join_crew(const DeviceOpener& open,
                                const std::function<bool()>& /*should_stop*/) {
  if (launched_processes() <= 1) {
    return make_local_crew(open);
  }
  if (launched_rank() != 0) {
    return nullptr;
  }
  throw MachineError(
      "this build has no MPI, but a launcher started " + std::to_string(launched_processes()) +
      " copies of it; build again with MPI, or run shards with --first and merge them");
}

} // namespace fissura

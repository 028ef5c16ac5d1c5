#include "mpi_world.hpp"

#include <iterator>
#include <sstream>

#include <fmt/core.h>
#include <mpi.h>
#include <sched.h>

#include "fissura/base/errors.hpp"
#include "fissura/base/format.hpp"
#include "launchers.hpp"

namespace fissura {
namespace {

/// Each rank's list of words, on every rank of the node.
std::vector<std::vector<std::string>> exchange_words(const std::vector<std::string>& own,
                                                     MPI_Comm node, int ranks) {
  std::string text = join(own, " ");
  int room = static_cast<int>(text.size()) + 1;
  MPI_Allreduce(MPI_IN_PLACE, &room, 1, MPI_INT, MPI_MAX, node);
  text.resize(static_cast<std::size_t>(room), ' ');
  std::string all(text.size() * static_cast<std::size_t>(ranks), ' ');
  MPI_Allgather(text.data(), room, MPI_CHAR, all.data(), room, MPI_CHAR, node);
  std::vector<std::vector<std::string>> lists;
  for (std::size_t start = 0; start < all.size(); start += text.size()) {
    std::istringstream words(all.substr(start, text.size()));
    lists.emplace_back(std::istream_iterator<std::string>(words),
                       std::istream_iterator<std::string>());
  }
  return lists;
}

NodeShare find_share(int rank, const DeviceChoice& devices) {
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank, MPI_INFO_NULL, &node);
  NodeShare share;
  MPI_Comm_rank(node, &share.rank);
  MPI_Comm_size(node, &share.ranks);

  cpu_set_t own{};
  sched_getaffinity(0, sizeof own, &own);
  std::vector<cpu_set_t> all(static_cast<std::size_t>(share.ranks));
  MPI_Allgather(&own, sizeof own, MPI_BYTE, all.data(), sizeof own, MPI_BYTE, node);
  share.wanted_gpus = exchange_words(wanted_gpus(devices), node, share.ranks);
  MPI_Comm_free(&node);
  share.ranks_on_same_cores = static_cast<int>(
      std::ranges::count_if(all, [&](const cpu_set_t& other) { return CPU_EQUAL(&own, &other); }));
  return share;
}

/// Open MPI ends the process if it cannot find the other ranks, with advice only on how to build
/// it. Some of its builds can use PMI, which cannot be known before it starts.
void check_launch([[maybe_unused]] const CrewTask& task) {
#ifdef OPEN_MPI
  const std::string cause = fmt::format("srun started {} tasks without PMIx", launched_processes());
  const std::string remedy =
      "use srun --mpi=pmix or mpirun, or add --alone if each task has work of its own";
  if (srun_offer() == SrunOffer::nothing) {
    throw MachineError(cause + ", by which Open MPI finds the other ranks; " + remedy);
  }
  if (srun_offer() == SrunOffer::pmi && launched_rank() == 0 && task.note) {
    task.note(cause + ", which most builds of Open MPI need; if this one now aborts, " + remedy);
  }
#endif
}

} // namespace

MpiWorld::MpiWorld(const CrewTask& task) {
  check_launch(task);
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  allows_threads_ = provided >= MPI_THREAD_SERIALIZED;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
  share_ = find_share(rank_, task.devices);
}

MpiWorld::~MpiWorld() { MPI_Finalize(); }

std::string MpiWorld::broadcast(std::string text) {
  std::uint64_t length = text.size();
  MPI_Bcast(&length, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
  text.resize(length);
  constexpr std::uint64_t piece = 1U << 30;
  for (std::uint64_t sent = 0; sent < length; sent += piece) {
    MPI_Bcast(&text[sent], static_cast<int>(std::min(piece, length - sent)), MPI_CHAR, 0,
              MPI_COMM_WORLD);
  }
  return text;
}

std::vector<std::string> MpiWorld::gather(const std::string& text) const {
  constexpr int room = 1024;
  std::string own = text.substr(0, room - 1);
  own.resize(room);
  std::string all(rank_ == 0 ? own.size() * static_cast<std::size_t>(size_) : 0, '\0');
  MPI_Gather(own.data(), room, MPI_CHAR, all.data(), room, MPI_CHAR, 0, MPI_COMM_WORLD);
  std::vector<std::string> texts;
  for (std::size_t start = 0; start < all.size(); start += room) {
    texts.emplace_back(&all[start]);
  }
  return texts;
}

void MpiWorld::send(const Parcel& parcel, int rank) {
  MPI_Send(parcel.words().data(), static_cast<int>(parcel.words().size()), MPI_UINT64_T, rank, 0,
           MPI_COMM_WORLD);
}

Parcel MpiWorld::receive(int rank) {
  MPI_Status status;
  MPI_Probe(rank, 0, MPI_COMM_WORLD, &status);
  int size = 0;
  MPI_Get_count(&status, MPI_UINT64_T, &size);
  std::vector<std::uint64_t> words(static_cast<std::size_t>(size));
  MPI_Recv(words.data(), size, MPI_UINT64_T, rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  return Parcel(std::move(words));
}

std::optional<int> MpiWorld::waiting_sender() {
  // A probe may only start the progress that the next one sees.
  for (int probe = 0; probe < 2; ++probe) {
    int arrived = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
    if (arrived != 0) {
      return status.MPI_SOURCE;
    }
  }
  return std::nullopt;
}

void MpiWorld::add_up(Cells& cells) const {
  for (std::vector<std::uint64_t>& crack : cells) {
    MPI_Reduce(rank_ == 0 ? MPI_IN_PLACE : crack.data(), rank_ == 0 ? crack.data() : nullptr,
               static_cast<int>(crack.size()), MPI_UINT64_T, MPI_SUM, 0, MPI_COMM_WORLD);
  }
}

} // namespace fissura

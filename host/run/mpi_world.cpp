#include "mpi_world.hpp"

#include <numeric>

#include <mpi.h>
#include <sched.h>

namespace fissura {
namespace {

NodeShare find_share(int rank) {
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank, MPI_INFO_NULL, &node);
  NodeShare share;
  MPI_Comm_rank(node, &share.rank);
  MPI_Comm_size(node, &share.ranks);

  cpu_set_t own{};
  sched_getaffinity(0, sizeof own, &own);
  std::vector<cpu_set_t> all(static_cast<std::size_t>(share.ranks));
  MPI_Allgather(&own, sizeof own, MPI_BYTE, all.data(), sizeof own, MPI_BYTE, node);
  MPI_Comm_free(&node);
  share.ranks_on_same_cores = static_cast<int>(
      std::ranges::count_if(all, [&](const cpu_set_t& other) { return CPU_EQUAL(&own, &other); }));
  return share;
}

} // namespace

MpiWorld::MpiWorld() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  allows_threads_ = provided >= MPI_THREAD_SERIALIZED;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
  share_ = find_share(rank_);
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
  constexpr int room = 512;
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

void MpiWorld::add_up(Cells& cells) const {
  for (std::vector<std::uint64_t>& crack : cells) {
    MPI_Reduce(rank_ == 0 ? MPI_IN_PLACE : crack.data(), rank_ == 0 ? crack.data() : nullptr,
               static_cast<int>(crack.size()), MPI_UINT64_T, MPI_SUM, 0, MPI_COMM_WORLD);
  }
}

} // namespace fissura

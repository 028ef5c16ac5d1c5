#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fissura/run/crew.hpp"
#include "parcel.hpp"

namespace fissura {

/// MPI, from start to finish, and the few exchanges that a run needs. MPI's own default ends the
/// job on any failed call, so statuses are not checked.
class MpiWorld {
public:
  explicit MpiWorld(const CrewTask& task);
  MpiWorld(const MpiWorld&) = delete;
  MpiWorld& operator=(const MpiWorld&) = delete;
  ~MpiWorld();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool allows_threads() const { return allows_threads_; }
  [[nodiscard]] const NodeShare& share() const { return share_; }

  /// From rank 0 to all.
  [[nodiscard]] static std::string broadcast(std::string text);
  /// From all to rank 0.
  [[nodiscard]] std::vector<std::string> gather(const std::string& text) const;
  void add_up(Cells& cells) const;

  static void send(const Parcel& parcel, int rank);
  [[nodiscard]] static Parcel receive(int rank);
  /// A rank whose parcel can be received at once.
  [[nodiscard]] static std::optional<int> waiting_sender();

private:
  int rank_ = 0;
  int size_ = 1;
  bool allows_threads_ = false;
  NodeShare share_;
};

} // namespace fissura

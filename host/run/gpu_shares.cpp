#include <algorithm>
#include <map>

#include "fissura/run/devices.hpp"

namespace fissura {
namespace {

using GpuLists = std::vector<std::vector<std::string>>;

/// By rank, the GPUs that it drives. Every rank works this out from the same lists, and so agrees.
GpuLists deal_gpus(const GpuLists& wanted) {
  std::map<std::string, std::vector<std::size_t>> wanted_by;
  std::vector<std::string> gpus;
  for (std::size_t rank = 0; rank < wanted.size(); ++rank) {
    for (const std::string& gpu : wanted[rank]) {
      if (!wanted_by.contains(gpu)) {
        gpus.push_back(gpu);
      }
      wanted_by[gpu].push_back(rank);
    }
  }
  // Those with the fewest takers go first, each to the rank that has least, and then least choice.
  std::ranges::stable_sort(gpus, {}, [&](const std::string& gpu) { return wanted_by[gpu].size(); });
  GpuLists dealt(wanted.size());
  for (const std::string& gpu : gpus) {
    const std::size_t neediest = std::ranges::min(wanted_by[gpu], {}, [&](std::size_t rank) {
      return std::pair(dealt[rank].size(), wanted[rank].size());
    });
    dealt[neediest].push_back(gpu);
  }
  std::map<std::string, int> guests;
  for (std::size_t rank = 0; rank < wanted.size(); ++rank) {
    if (dealt[rank].empty() && !wanted[rank].empty()) {
      dealt[rank] = {
          std::ranges::min(wanted[rank], {}, [&](const std::string& gpu) { return guests[gpu]; })};
      ++guests[dealt[rank][0]];
    }
  }
  return dealt;
}

} // namespace

std::vector<int> share_gpus(const std::vector<int>& gpus, const NodeShare& share) {
  const auto rank = static_cast<std::size_t>(share.rank);
  GpuLists wanted = share.wanted_gpus;
  if (rank >= wanted.size() || wanted[rank].size() != gpus.size()) {
    std::vector<std::string> numbers(gpus.size());
    std::ranges::transform(gpus, numbers.begin(), [](int gpu) { return std::to_string(gpu); });
    wanted.assign(static_cast<std::size_t>(share.ranks), numbers);
  }
  const std::vector<std::string> dealt = deal_gpus(wanted).at(rank);
  std::vector<int> own;
  for (std::size_t place = 0; place < gpus.size(); ++place) {
    if (std::ranges::count(dealt, wanted[rank][place]) > 0) {
      own.push_back(gpus[place]);
    }
  }
  return own;
}

} // namespace fissura

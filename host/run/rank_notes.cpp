#include "rank_notes.hpp"

#include <map>

#include <fmt/core.h>

#include "fissura/base/format.hpp"

namespace fissura {

std::string notes_of_ranks(const std::vector<std::string>& notes) {
  std::map<std::string, std::vector<std::size_t>> ranks_by_note;
  for (std::size_t rank = 0; rank < notes.size(); ++rank) {
    ranks_by_note[notes[rank]].push_back(rank);
  }
  ranks_by_note.erase("");
  std::vector<std::string> told;
  for (const auto& [note, ranks] : ranks_by_note) {
    told.push_back(fmt::format("{} {}: {}", ranks.size() == 1 ? "rank" : "ranks",
                               format_stretches(ranks), note));
  }
  return join(told, ". And ");
}

} // namespace fissura

#include "source_sums.hpp"

#include <algorithm>

namespace fissura {

SourceSums::SourceSums(const WeakestLinkCase& problem, std::vector<FlawSource> sources)
    : sources_(std::move(sources)) {
  const auto is_of_faces = [](const FlawPopulation* flaws) { return flaws->law().on_surface; };
  for (const FlawSource& source : sources_) {
    const bool is_table = source.is_table_of_faces && problem.surface;
    sums_.emplace_back(*source.field, is_table ? problem.surface->table_loads : problem.loads,
                       std::ranges::any_of(source.populations, is_of_faces));
  }
}

std::vector<FlawSource> SourceSums::under(const std::vector<PerLoad>& mixes) {
  std::vector<FlawSource> sources = sources_;
  for (std::size_t index = 0; index < sources.size(); ++index) {
    sources[index].field = &fields_.emplace_back(sums_[index].under(mixes));
  }
  return sources;
}

} // namespace fissura

#pragma once

#include <deque>

#include "field_sum.hpp"
#include "flaw_source.hpp"

namespace fissura {

/// The sources of a part's flaws, each with its added loads.
class SourceSums {
public:
  /// `sources` are those of the main load. The case must last.
  SourceSums(const WeakestLinkCase& problem, std::vector<FlawSource> sources);

  [[nodiscard]] std::size_t load_count() const { return sums_.front().load_count(); }
  /// The sources, with fields as `FieldSum::under` gives them. They must not outlast this.
  [[nodiscard]] std::vector<FlawSource> under(const std::vector<PerLoad>& mixes);

private:
  std::vector<FlawSource> sources_;
  std::deque<FieldSum> sums_;
  std::deque<Field> fields_;
};

} // namespace fissura

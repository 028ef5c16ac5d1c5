#pragma once

#include <string>
#include <vector>

#include "fissura/model/load_history.hpp"

namespace fissura {

/// A history as the factors on each load of a part. Its blocks are cut into stretches of steps. A
/// flaw is followed through each once, and can then be taken up at the start of any.
class LoadSchedule {
public:
  struct Step {
    StepFactors factors;
    double duration; ///< Times its pace.
  };
  struct Stretch {
    std::size_t first, end;
    std::size_t block;
  };
  /// Where a time falls.
  struct Place {
    std::size_t stretch, step;
    double earlier_repeats; ///< Of its block.
    Step under_way;         ///< Cut short at that time.
    bool ends_stretch;      ///< As the end of a proof test often does.
  };

  /// `loads` are the names of the added ones.
  LoadSchedule(LoadHistory history, const std::vector<std::string>& loads);

  [[nodiscard]] const LoadHistory& history() const { return history_; }
  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }
  [[nodiscard]] const std::vector<Stretch>& stretches() const { return stretches_; }
  [[nodiscard]] Place place_of(double time) const;

  /// The same with no load during its proof tests.
  [[nodiscard]] LoadSchedule untested() const;

  /// The sets of factors for which a mesh is refined and flaws are picked: all that the steps have,
  /// if they are few. Otherwise the first, the last, and the outermost of the proof tests and of
  /// the other steps, since a flaw's stress is highest at the edge of their range.
  [[nodiscard]] std::vector<PerLoad> leading_mixes() const;

private:
  LoadHistory history_;
  std::vector<std::string> loads_;
  std::vector<Step> steps_;
  std::vector<Stretch> stretches_;
};

} // namespace fissura

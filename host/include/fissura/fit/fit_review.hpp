#pragma once

#include <optional>
#include <string>
#include <vector>

namespace fissura {

/// A fit warns when its test gives a p-value below this, so a right model is doubted this often.
inline constexpr double misfit_level = 0.01;

/// What a fit has to say about itself.
struct FitReview {
  /// How often data from the fitted model would fit it this badly. None if the data allow no test.
  std::optional<double> lack_of_fit_p{};
  /// What was tested, or why nothing could be: a phrase that follows "Test of fit: ".
  std::string test{};
  /// Each starts in lower case and has no full stop, and says what is wrong and what to do.
  std::vector<std::string> warnings{};
};

} // namespace fissura

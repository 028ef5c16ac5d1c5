#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// Whether specimens broke, from a column in any of the usual conventions.

namespace fissura {

enum class Polarity : std::uint8_t { unknown, marks_censored, marks_failed };

/// What a heading, as `name_key` spells it, says that a 1 or a "yes" means.
Polarity polarity_of(const std::string& heading);
/// Whether a heading announces outcomes without saying which way round.
bool announces_outcomes(const std::string& heading);
/// Whether it might, if its cells look like it.
bool hints_at_outcomes(const std::string& heading);
/// Whether a few whole numbers under it are likely to be outcomes.
bool may_head_codes(const std::string& heading);

/// What a cell such as 1, "no" or "x" says; empty for any other.
std::optional<bool> flag_in(const std::string& cell);
/// Whether a word or a letter for an outcome is one for a run-out; empty for any other cell.
std::optional<bool> survival_in(const std::string& cell);
/// Whether a cell is a word such as "failed" or "suspended".
bool is_outcome_word(const std::string& cell);
/// Whether a note says that its specimen did not break.
bool tells_of_survival(const std::string& cell);

enum class OutcomeCells : std::uint8_t {
  flags,   ///< 1 and 0, yes and no, or a cross and nothing.
  letters, ///< F and S, or the like.
  words,
  other,
};
OutcomeCells kind_of_outcomes(const std::vector<std::string>& cells);

/// By cell, whether it means censored; empty where it says nothing that is understood. Flags need a
/// polarity.
std::vector<std::optional<bool>> censored_by(const std::vector<std::string>& cells,
                                             Polarity polarity);

} // namespace fissura

#include "outcomes.hpp"

#include <algorithm>
#include <array>

#include "fissura/input/text.hpp"

namespace fissura {
namespace {

constexpr std::string_view survival_words =
    " censored rightcensored suspended suspension suspensions runout runouts survived survivor "
    "survival "
    "unbroken notbroken nobreak didnotbreak didnotfail nofailure notfailed nofracture unfailed "
    "intact stopped discontinued interrupted running stillrunning alive censure nonrompu arrete "
    "interrompu zensiert durchlaufer gestoppt censurado ";
constexpr std::string_view failure_words =
    " failed failure fail broke broken break fractured fracture ruptured uncensored event observed "
    "dead death rompu rupture gebrochen bruch ausfall ausgefallen roto ";

template <class Meaning>
bool all_understood(const std::vector<std::string>& cells, Meaning&& meaning) {
  return std::ranges::all_of(
      cells, [&](const std::string& cell) { return cell.empty() || meaning(cell).has_value(); });
}

/// A heading without the words that add nothing to it, as in "is_censored" or "Failed (1/0)".
std::string bare_heading(std::string heading) {
  for (const std::string_view word : {"specimen", "indicator", "flag"}) {
    heading = heading == word ? heading : replace_all(heading, word, "");
  }
  return heading.starts_with("is") ? heading.substr(2) : heading;
}

} // namespace

std::optional<bool> flag_in(const std::string& cell) {
  const std::optional<double> number = parse_number(replace_all(cell, ",", "."));
  const std::string key = name_key(cell);
  if (number ? *number == 1 : is_among(key, " true t yes y x oui vrai ja wahr si ")) {
    return true;
  }
  if (number ? *number == 0 : is_among(key, " false f no n non faux nein falsch ")) {
    return false;
  }
  return std::nullopt;
}

std::optional<bool> survival_in(const std::string& cell) {
  const std::string key = name_key(cell);
  if (is_among(key, survival_words) || is_among(key, " s c ro right ")) {
    return true;
  }
  return is_among(key, failure_words) || key == "f" ? std::optional(false) : std::nullopt;
}

Polarity polarity_of(const std::string& heading) {
  const std::string bare = bare_heading(heading);
  return is_among(bare, survival_words)  ? Polarity::marks_censored
         : is_among(bare, failure_words) ? Polarity::marks_failed
                                         : Polarity::unknown;
}

bool announces_outcomes(const std::string& heading) {
  return heading.find("cens") != std::string::npos || heading.find("status") != std::string::npos ||
         is_among(heading, " statut outcome fs fors statefors valid validity ");
}

bool hints_at_outcomes(const std::string& heading) {
  return is_among(heading,
                  " state result flag code indicator delta d type etat zustand ergebnis ") ||
         heading.find("fail") != std::string::npos || heading.find("brok") != std::string::npos ||
         heading.find("surviv") != std::string::npos || heading.find("runout") != std::string::npos;
}

bool may_head_codes(const std::string& heading) {
  // These are as often a diameter, or a kind of specimen.
  return polarity_of(heading) != Polarity::unknown ||
         (hints_at_outcomes(heading) && !is_among(heading, " d type "));
}

bool tells_of_survival(const std::string& cell) {
  if (is_among(cell, " > >= ≥ + ")) {
    return true;
  }
  const std::string key = name_key(cell);
  static constexpr auto phrases = std::to_array<std::string_view>(
      {"runout", "didnotbreak", "didnotfail", "notbroken", "nofailure", "survived", "unbroken",
       "stopped", "suspended", "discontinued", "interrupted", "terminated", "aborted",
       "abgebrochen", "censored"});
  return is_among(key, survival_words) || std::ranges::any_of(phrases, [&](std::string_view words) {
           return key.find(words) != std::string::npos && key != "uncensored";
         });
}

bool is_outcome_word(const std::string& cell) {
  const std::string key = name_key(cell);
  return is_among(key, survival_words) || is_among(key, failure_words);
}

OutcomeCells kind_of_outcomes(const std::vector<std::string>& cells) {
  // Statistics packages write Right for a run-out, but alone it may be a side of the specimen.
  const auto says_right = [](const std::string& cell) { return lower_case(cell) == "right"; };
  if (std::ranges::any_of(cells, says_right) && std::ranges::none_of(cells, is_outcome_word)) {
    return OutcomeCells::other;
  }
  if (all_understood(cells, survival_in)) {
    const bool spelt =
        std::ranges::any_of(cells, [](const std::string& cell) { return cell.size() > 2; });
    return spelt ? OutcomeCells::words : OutcomeCells::letters;
  }
  return all_understood(cells, flag_in) ? OutcomeCells::flags : OutcomeCells::other;
}

std::vector<std::optional<bool>> censored_by(const std::vector<std::string>& cells,
                                             Polarity polarity) {
  const auto is_flag = [](const std::string& cell) { return flag_in(cell) && !survival_in(cell); };
  const bool flags = std::ranges::any_of(cells, is_flag);
  std::vector<std::optional<bool>> censored;
  for (const std::string& cell : cells) {
    std::optional<bool> own = survival_in(cell);
    if (const std::optional<bool> flag = flag_in(cell); flags && flag) {
      own = *flag == (polarity == Polarity::marks_censored);
    }
    censored.push_back(own);
  }
  // Where only one outcome is ever written, an empty cell is the other.
  const bool some_censored = std::ranges::count(censored, std::optional(true)) > 0;
  const bool some_failed = std::ranges::count(censored, std::optional(false)) > 0;
  for (std::size_t row = 0; row < cells.size() && !(some_censored && some_failed); ++row) {
    if (cells[row].empty() && (!some_failed || polarity == Polarity::marks_failed)) {
      censored[row] = some_failed;
    }
  }
  return censored;
}

} // namespace fissura

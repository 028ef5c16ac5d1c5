#include "abaqus_contours.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include <fmt/core.h>

#include "fissura/input/tables/table_layout.hpp"

namespace fissura {
namespace {

/// One place on a crack's front, with a value for each contour.
struct Front {
  std::string crack, label;
  std::vector<std::string> values;
};

/// By step.
using Fronts = std::map<std::uint64_t, std::vector<Front>>;

/// Abaqus prints a block for each kind of estimate at each increment, under a title in spaced
/// capitals. A crack's name leads its first front, and a front's label its first values. Values run
/// on over several lines, and K factors have a line for each mode.
class ContourScanner {
public:
  void take(std::string_view line) {
    const std::string squeezed = replace_all(std::string(line), " ", "");
    if (squeezed == "KFACTORESTIMATES" || squeezed == "J-INTEGRALESTIMATES") {
      begin_block(squeezed[0] == 'K' ? k_ : j_);
    } else if (line.find("S T E P") != std::string_view::npos) {
      step_ = parse_count(squeezed.substr(4, squeezed.find_first_not_of("0123456789", 4) - 4))
                  .value_or(step_ + 1);
      block_ = nullptr;
    } else if (squeezed.starts_with("INCREMENT") && squeezed.ends_with("SUMMARY")) {
      new_increment_ = true;
      block_ = nullptr;
    } else if (ends_block(squeezed)) {
      block_ = nullptr;
    } else if (block_ != nullptr && !squeezed.empty() && !is_column_title(squeezed)) {
      take_row(line);
    }
  }

  [[nodiscard]] std::optional<std::string> table() const {
    if (k_.empty() && j_.empty()) {
      return std::nullopt;
    }
    std::string text =
        k_.empty() ? "step,crack,front,contour,J\n" : "step,crack,front,contour,K1\n";
    for (const auto& [step, fronts] : k_.empty() ? j_ : k_) {
      for (const Front& front : fronts) {
        for (std::size_t contour = 0; contour < front.values.size(); ++contour) {
          text += fmt::format("{},\"{}\",\"{}\",{},{}\n", step, front.crack, front.label,
                              contour + 1, front.values[contour]);
        }
      }
    }
    return text;
  }

private:
  static bool ends_block(const std::string& squeezed) {
    return squeezed.starts_with("LABELSREFERENCED") || squeezed.ends_with("ESTIMATES") ||
           squeezed.ends_with("OUTPUT") || squeezed.starts_with("THEANALYSIS") ||
           squeezed.starts_with("Abaqus") || squeezed.starts_with("ANALYSISCOMPLETE");
  }

  static bool is_column_title(const std::string& squeezed) {
    return squeezed.ends_with("CONTOURS") || squeezed.starts_with("NAMENODESET") ||
           squeezed.starts_with("NUMBERNODESET");
  }

  void begin_block(Fronts& fronts) {
    if (std::exchange(new_increment_, false)) {
      k_.erase(step_);
      j_.erase(step_);
    }
    block_ = &fronts[step_];
    of_k_ = &fronts == &k_;
    collecting_ = false;
  }

  void take_row(std::string_view line) {
    std::vector<std::string_view> words;
    split_cells(line, ' ', words);
    // Values have a decimal point; the numbers of the contours do not.
    const auto values = std::ranges::find_if(words, [](std::string_view word) {
      return word.find('.') != std::string_view::npos && is_numeric(word);
    });
    std::vector<std::string> labels(words.begin(), values);
    if (values == words.end()) {
      crack_ = labels.size() == 1 && !is_numeric(labels[0]) ? labels[0] : crack_;
      return;
    }
    if (!labels.empty()) {
      collecting_ = !of_k_ || labels.back() == "K1:";
      labels.resize(labels.size() - (of_k_ ? 1 : 0));
    }
    if (collecting_ && !labels.empty()) {
      crack_ = labels.size() > 1 ? labels[0] : crack_;
      block_->push_back({crack_, labels.back()});
    }
    if (collecting_ && !block_->empty()) {
      block_->back().values.insert(block_->back().values.end(), values, words.end());
    }
  }

  Fronts k_, j_;
  std::vector<Front>* block_ = nullptr;
  std::uint64_t step_ = 1;
  std::string crack_;
  bool of_k_ = false, collecting_ = false, new_increment_ = false;
};

} // namespace

std::optional<std::string> abaqus_contour_table(const std::filesystem::path& file) {
  if (lower_case(file.extension().string()) != ".dat") {
    return std::nullopt;
  }
  ContourScanner scanner;
  LineReader lines(file);
  for (std::string_view line; lines.next(line);) {
    scanner.take(line);
  }
  return scanner.table();
}

} // namespace fissura

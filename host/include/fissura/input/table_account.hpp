#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fissura {

/// What became of the columns and lines of one table.
class TableAccount {
public:
  /// `words` say what the column was taken for.
  void use(std::size_t column, std::string words);
  [[nodiscard]] bool uses(std::size_t column) const;
  void set_aside(std::string_view reason, std::size_t line);

  /// One line for the user, given the rows that were taken and a label for every column.
  [[nodiscard]] std::string text(std::size_t rows, const std::vector<std::string>& labels) const;

private:
  struct Left {
    std::string reason;
    std::size_t count = 0;
    std::vector<std::size_t> first_lines;
  };

  std::vector<std::size_t> columns_;
  std::vector<std::string> uses_;
  std::vector<Left> left_;
};

} // namespace fissura

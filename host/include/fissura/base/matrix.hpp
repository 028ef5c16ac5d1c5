#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace fissura {

/// Rows of equal length.
template <class Item> struct Matrix {
  std::size_t columns = 0;
  std::vector<Item> items;

  Matrix() = default;
  Matrix(std::size_t rows, std::size_t column_count, Item value = {})
      : columns(column_count), items(rows * column_count, value) {}

  [[nodiscard]] std::size_t rows() const { return columns == 0 ? 0 : items.size() / columns; }
  std::span<Item> operator[](std::size_t row) { return {&items[row * columns], columns}; }
  std::span<const Item> operator[](std::size_t row) const {
    return {&items[row * columns], columns};
  }
  bool operator==(const Matrix&) const = default;
};

} // namespace fissura

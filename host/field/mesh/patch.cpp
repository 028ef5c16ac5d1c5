#include "patch.hpp"

namespace fissura {
namespace {

/// Raises the degree of one row of Bernstein polynomials, at a place.
void raise_degree(std::vector<double>& row, double place) {
  row.push_back(0);
  for (std::size_t index = row.size(); index-- > 0;) {
    row[index] = (1 - place) * row[index] + (index > 0 ? place * row[index - 1] : 0);
  }
}

} // namespace

Matrix<double> bernstein_values(std::size_t side, std::span<const double> places) {
  Matrix<double> values(0, side);
  for (const double place : places) {
    std::vector<double> row{1};
    while (row.size() < side) {
      raise_degree(row, place);
    }
    values.items.insert(values.items.end(), row.begin(), row.end());
  }
  return values;
}

Matrix<double> bernstein_slopes(std::size_t side, std::span<const double> places) {
  const Matrix<double> lower = bernstein_values(side - 1, places);
  const auto degree = static_cast<double>(side - 1);
  Matrix<double> slopes(places.size(), side);
  for (std::size_t row = 0; row < places.size(); ++row) {
    for (std::size_t index = 0; index + 1 < side; ++index) {
      slopes[row][index] -= degree * lower[row][index];
      slopes[row][index + 1] += degree * lower[row][index];
    }
  }
  return slopes;
}

// De Casteljau's steps, taken at one end of the part or at the other.
Matrix<double> bernstein_part(std::size_t side, double from, double to) {
  Matrix<double> part(0, side);
  for (std::size_t point = 0; point < side; ++point) {
    std::vector<double> row{1};
    while (row.size() < side) {
      raise_degree(row, row.size() <= point ? to : from);
    }
    part.items.insert(part.items.end(), row.begin(), row.end());
  }
  return part;
}

} // namespace fissura

#include "specimen_ends.hpp"

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/tables/table_layout.hpp"

namespace fissura {

SpecimenEnds::SpecimenEnds(const Settings& settings, const Setting& source, TableReader& table,
                           const SpecimenSheet& sheet, const SpecimenRequest& request,
                           std::optional<std::size_t> lower)
    : source_(source), table_(table), sheet_(sheet), takes_brackets_(request.takes_brackets),
      lower_(lower), marks_(source, table, sheet, request.takes_brackets),
      outcomes_(settings, source, table, sheet, request.values[0].column) {
  if (lower) {
    lower_ends_.emplace(sheet, request.values[0], *lower);
  }
}

double SpecimenEnds::in_range(double number, std::size_t row,
                              const MeasuredColumn& measured) const {
  const double value = measured.unit.to_si(number);
  if (!(value >= bounds::positive.low && value <= bounds::positive.high)) {
    throw InputError(sheet_.where(row), fmt::format("column {} holds {}; write a value that is {}",
                                                    table_.column_label(measured.column),
                                                    in_quotes(sheet_.column(measured.column)[row]),
                                                    bounds::positive.words));
  }
  return value;
}

double SpecimenEnds::positive_number(std::size_t row, const MeasuredColumn& measured) const {
  return in_range(sheet_.number(row, measured.column), row, measured);
}

Fate SpecimenEnds::fate(std::size_t row, const std::string& cell) const {
  const std::optional<bool> censored = outcomes_.censored(row);
  const Fate marked = marks_.fate(row, censored);
  if (run_out_value(cell) || is_open_end(cell)) {
    if (marked != Fate::survived && (marked != Fate::unsaid || censored)) {
      throw InputError(sheet_.where(row), in_quotes(cell) +
                                              " is a run-out, but another column says "
                                              "that it broke; correct one of the two");
    }
    return Fate::survived;
  }
  if (!upper_limit_value(cell) || marked == Fate::between) {
    return marked;
  }
  if (marked == Fate::survived) {
    throw InputError(sheet_.where(row), in_quotes(cell) +
                                            " says that the specimen broke, but another column "
                                            "makes it a run-out; correct one of the two");
  }
  return Fate::found_broken;
}

Specimen SpecimenEnds::specimen(std::size_t row, const MeasuredColumn& measured) const {
  const std::string& cell = sheet_.column(measured.column)[row];
  const std::optional<double> plain = sheet_.plain_value(row, measured.column);
  Specimen specimen{.line = sheet_.where(row).line};
  if (lower_ && is_open_end(cell)) { // With no upper end, it is a run-out at its lower one.
    specimen.value = positive_number(row, {*lower_, measured.unit});
  } else if (takes_brackets_ && plain) {
    specimen.value = in_range(*plain, row, measured);
  } else {
    specimen.value = positive_number(row, measured);
  }
  const Fate end = fate(row, cell);
  specimen.censored = end == Fate::survived;
  if (end == Fate::found_broken) {
    specimen.survived = 0;
  }
  if (lower_ends_) {
    lower_ends_->apply(row, end, specimen);
  } else if (end == Fate::between) {
    throw InputError(sheet_.where(row),
                     "this specimen broke between two values; name the column of the lower with " +
                         key_advice(source_, "lower", "NAME"));
  }
  return specimen;
}

} // namespace fissura

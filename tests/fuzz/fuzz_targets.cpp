// One libFuzzer program for every reader; FISSURA_FUZZ names the one to feed. Any outcome but a
// result or an InputError is a fault.

#include <cstdlib>
#include <map>

#include "fissura/field/field_formats.hpp"
#include "fissura/input/columns.hpp"

namespace {

using namespace fissura;

void table(const std::string& bytes) {
  TableReader reader(LineReader::from_bytes(bytes, "table"));
  for (const ColumnRequest& request : {length_column(), k_column()}) {
    for (const std::size_t column : usual_columns(reader, request)) {
      column_unit(reader, column, request, nullptr, "unit");
    }
  }
  while (reader.next_row()) {
    for (std::size_t column = 0; column < reader.layout().columns.size(); ++column) {
      if (!std::isfinite(reader.number(column))) {
        std::abort();
      }
    }
  }
}

void units(const std::string& bytes) {
  if (const std::optional<Unit> unit = parse_unit(bytes);
      unit && !(unit->size > 0 && std::isfinite(unit->size))) {
    std::abort();
  }
  parse_count(bytes);
  parse_quantity(bytes, measures::intensity);
}

const Setting& field_section() {
  static const Setting section =
      read_settings(LineReader::from_bytes("stress_unit = 'MPa'\nlength_unit = 'mm'", ""), {}).root;
  return section;
}

FieldSink checking_sink() {
  return {[](Numbering /*numbering*/) {},
          [](const FieldPoint& point) { point.volume >= 0 ? void() : std::abort(); }, 2};
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::map<std::string, void (*)(const std::string&)> targets{
      {"table", table},
      {"units", units},
      {"vtu",
       [](const std::string& bytes) { read_vtu(bytes, "vtu", field_section(), checking_sink()); }},
      {"dat", [](const std::string& bytes) {
         read_calculix(LineReader::from_bytes(bytes, "dat"), field_section(), checking_sink());
       }}};
  static const auto target = targets.at(std::getenv("FISSURA_FUZZ"));
  try {
    target({reinterpret_cast<const char*>(data), size});
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}

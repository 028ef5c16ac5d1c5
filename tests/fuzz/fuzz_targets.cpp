// One libFuzzer program for every reader; FISSURA_FUZZ names the one to feed. Any outcome but a
// result or an InputError is a fault.

#include <cstdlib>
#include <map>

#include <zip.h>

#include "fissura/field/field_formats.hpp"
#include "fissura/field/formats/abaqus_report.hpp"
#include "fissura/field/formats/ansys_listing.hpp"
#include "fissura/field/formats/field_table.hpp"
#include "fissura/field/formats/frd.hpp"
#include "fissura/input/columns.hpp"
#include "fissura/input/scenario/abaqus_contours.hpp"
#include "fissura/input/scenario/record/record.hpp"
#include "fissura/input/specimens/specimens.hpp"
#include "fissura/input/tables/workbook.hpp"

namespace {

using namespace fissura;

std::string zipped(const std::map<std::string, std::string>& parts) {
  zip_source_t* memory = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_t* archive = zip_open_from_source(memory, ZIP_TRUNCATE, nullptr);
  zip_source_keep(memory);
  for (const auto& [name, content] : parts) {
    zip_file_add(archive, name.c_str(),
                 zip_source_buffer(archive, content.data(), content.size(), 0), 0);
  }
  zip_close(archive);
  zip_stat_t size;
  zip_source_stat(memory, &size);
  std::string bytes(size.size, '\0');
  zip_source_open(memory);
  zip_source_read(memory, bytes.data(), bytes.size());
  zip_source_close(memory);
  zip_source_free(memory);
  return bytes;
}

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

/// Settings with these keys, whose `file` is the input.
Settings settings_for(const std::string& bytes, const std::string& keys) {
  Settings settings = read_settings(LineReader::from_bytes("file = 'input'\n" + keys, ""), {});
  settings.held["input"] = std::make_shared<const std::string>(bytes);
  return settings;
}

void record(const std::string& bytes) {
  const bool has_reference = bytes.find("kN") != std::string::npos;
  const Settings settings =
      settings_for(bytes, has_reference ? "reference = '1 kN'\nmissing = 'hold'" : "");
  for (const RecordRow& row :
       read_load_record(settings, settings.root, StepPlace::before_last).rows) {
    if (!(row.duration > 0 && row.factor >= 0)) {
      std::abort();
    }
  }
}

void specimens(const std::string& bytes) {
  const Settings settings = settings_for(bytes, "");
  TableReader reader = open_table(settings, settings.root);
  reader.account().use(0, "values");
  read_specimens(settings, settings.root, reader, {{{0, {}}}, {}, true, true});
}

void workbook(const std::string& bytes) { table(read_sheet(bytes, "book", nullptr, "sheet").text); }

/// Checksums stop nearly every change to a zip file, so this packs the input afresh, as the one
/// sheet of a workbook and, after a zero byte, as its shared texts and its styles.
void sheet(const std::string& bytes) {
  const std::size_t end = std::min(bytes.find('\0'), bytes.size());
  const std::string shared = bytes.substr(std::min(end + 1, bytes.size()));
  workbook(zipped({{"xl/workbook.xml", R"(<workbook><sheets><sheet name="a" r:id="1"/></sheets>)"
                                       R"(<calcPr fullCalcOnLoad="1"/></workbook>)"},
                   {"xl/_rels/workbook.xml.rels", R"(<r><link Id="1" Target="a.xml"/></r>)"},
                   {"xl/a.xml", bytes.substr(0, end)},
                   {"xl/sharedStrings.xml", shared},
                   {"xl/styles.xml", shared}}));
}

void units(const std::string& bytes) {
  if (const std::optional<Unit> unit = parse_unit(bytes);
      unit && !(unit->size > 0 && std::isfinite(unit->size))) {
    std::abort();
  }
  parse_count(bytes);
  parse_quantity(bytes, measures::intensity);
}

/// A file that lacks something is read on, which reaches more of the readers.
const Setting& field_section() {
  static const Setting section =
      read_settings(
          LineReader::from_bytes("stress_unit = 'MPa'\nlength_unit = 'mm'\npartial = true", ""), {})
          .root;
  return section;
}

FieldSink checking_sink() {
  return {[](Numbering /*numbering*/) {},
          [](const FieldPoint& point) { point.volume >= 0 ? void() : std::abort(); }, 2};
}

template <auto as_table> void listing(const std::string& bytes) {
  Shortfalls shortfalls(field_section());
  read_point_table({}, field_section(),
                   as_table(LineReader::from_bytes(bytes, "listing"), shortfalls), checking_sink(),
                   shortfalls);
}

void contours(const std::string& bytes) {
  if (const auto text = abaqus_contour_table(LineReader::from_bytes(bytes, "dat"), nullptr)) {
    table(*text);
  }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::map<std::string, void (*)(const std::string&)> targets{
      {"table", table},
      {"record", record},
      {"specimens", specimens},
      {"units", units},
      {"workbook", workbook},
      {"sheet", sheet},
      {"abaqus", listing<abaqus_report_table>},
      {"ansys", listing<ansys_listing_table>},
      {"contours", contours},
      {"vtu",
       [](const std::string& bytes) { read_vtu(bytes, "vtu", field_section(), checking_sink()); }},
      {"frd",
       [](const std::string& bytes) {
         integrate_mesh(frd_series(LineReader::from_bytes(bytes, "frd"), field_section()),
                        field_section(), checking_sink());
       }},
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

#include <algorithm>
#include <cstring>

#include "campaign_tables.hpp"

namespace fissura {
namespace {

/// Rows of named cells, packed end to end as a compound type of HDF5 lays them out.
class RecordTable {
public:
  /// The first row settles the columns, and every later one must add the same.
  template <class Number> void add(const std::string& name, Number number) {
    add_bytes(name, h5::native_type<Number>(), &number, sizeof number);
  }
  void add(const std::string& name, const Estimate& estimate) {
    add(name, estimate.value);
    add(name + "_low", estimate.interval.low);
    add(name + "_high", estimate.interval.high);
  }
  void add_text(const std::string& name, std::string text, const h5::Handle& type) {
    text.resize(H5Tget_size(type.id()));
    add_bytes(name, type.id(), text.data(), text.size());
  }
  void end_row() { ++rows_; }

  void write(const h5::Node& group, const h5::Field& field) const {
    const h5::Handle type(H5Tcreate(H5T_COMPOUND, bytes_.size() / rows_), "make a type of record");
    for (const Member& member : members_) {
      if (H5Tinsert(type.id(), member.name.c_str(), member.offset, member.type) < 0) {
        throw h5::Failure("could not add the column " + member.name);
      }
    }
    const h5::Node rows = group.write_rows({"row", "Number of the row"}, rows_);
    group.write_raw(field, type.id(), bytes_.data(), {&rows});
  }

private:
  struct Member {
    std::string name;
    hid_t type;
    std::size_t offset;
  };

  void add_bytes(const std::string& name, hid_t type, const void* bytes, std::size_t size) {
    if (rows_ == 0) {
      members_.push_back({name, type, bytes_.size()});
    }
    bytes_.append(static_cast<const char*>(bytes), size);
  }

  std::vector<Member> members_;
  std::string bytes_;
  std::size_t rows_ = 0;
};

Estimate failure_of(const PointAnswer& answer, std::size_t time) {
  return time < answer.failure.size() ? answer.failure[time] : no_estimate;
}

/// Every row would repeat a whole table that is written into a cell.
bool fits_in_a_row(const PointColumn& column) {
  constexpr std::size_t longest = 200;
  return std::ranges::max(column.values, {}, &std::string::size).size() <= longest;
}

} // namespace

void write_records(const h5::Node& root, const CampaignRecord& campaign) {
  std::vector<const PointColumn*> columns;
  std::vector<h5::Handle> text_types;
  for (const PointColumn& column : campaign.columns) {
    if (fits_in_a_row(column)) {
      columns.push_back(&column);
      text_types.push_back(
          h5::text_type(std::ranges::max(column.values, {}, &std::string::size).size()));
    }
  }
  const bool has_proof_tests = campaign.has_proof_tests();
  RecordTable table;
  for (std::size_t point = 0; point < campaign.points.size(); ++point) {
    const CampaignPoint& own = campaign.points[point];
    for (std::size_t time = 0; time < campaign.times.size(); ++time) {
      table.add("point", std::uint64_t{point});
      for (std::size_t key = 0; key < columns.size(); ++key) {
        const PointColumn& column = *columns[key];
        if (column.numbers.empty()) {
          table.add_text(column.key, column.values[point], text_types[key]);
        } else {
          table.add(column.key, column.numbers[point]);
        }
      }
      table.add("realisations", own.realisations);
      table.add("time", campaign.times[time]);
      table.add("failure_probability", failure_of(own.part, time));
      if (has_proof_tests) {
        table.add("survivor_failure_probability",
                  own.proof ? failure_of(own.proof->survivors, time) : no_estimate);
      }
      table.end_row();
    }
  }
  table.write(root.create_group("records", "The root's figures again, for pandas"),
              {"failures", "A row for each point and time, in SI units"});
}

} // namespace fissura

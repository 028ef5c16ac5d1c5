#include <algorithm>
#include <cmath>
#include <random>

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "fissura/input/table_reader.hpp"
#include "fissura/input/units.hpp"

namespace fissura {

TEST(Units, AreReadInTheirUsualSpellings) {
  for (const char* text :
       {"MPa*m^0.5", "MPa√m", "MPa.m^1/2", "MPa sqrt(m)", "MPa*sqrt(m)", "MPa*m^{1/2}",
        "MPa_sqrt_m", "MPa·m½", "mpa m^(1/2)", "MPA*M**0.5", "MN/m^3/2", "MN m^-1.5", "MPam^0.5",
        "MPa m1/2", "MPa.m^0,5", "MPa-m^0.5", "MPa.m0.5", "MPa*m¹ᐟ²", "MPasqrtm"}) {
    EXPECT_DOUBLE_EQ(parse_unit(text, measures::intensity).size, 1e6) << text;
  }
  for (const char* text :
       {"MPa sqrt(mm)", "N/mm^1.5", "MPa.mm^0.5", "N*mm^(-3/2)", "MPa√mm", "N/mm^2*mm^0.5"}) {
    EXPECT_DOUBLE_EQ(parse_unit(text, measures::intensity).size, 1e6 * std::sqrt(1e-3)) << text;
  }
  EXPECT_NEAR(parse_unit("ksi√in", measures::intensity).size, 1.098843e6, 1);
  EXPECT_DOUBLE_EQ(parse_unit("J/m²", measures::release_rate).size, 1);
  EXPECT_DOUBLE_EQ(parse_unit("mJ/mm^2", measures::release_rate).size, 1e3);
  EXPECT_DOUBLE_EQ(parse_unit("N_per_mm", measures::release_rate).size, 1e3);
  EXPECT_DOUBLE_EQ(parse_unit("m·s⁻¹", measures::speed).size, 1);
  EXPECT_EQ(parse_quantity("2µm", measures::length), 2e-6);
  EXPECT_EQ(parse_quantity("1 year", measures::time), 31557600);
  EXPECT_EQ(parse_quantity("2d", measures::time), 172800);
  EXPECT_EQ(parse_quantity("500 °C", measures::temperature), 773.15);
}

TEST(Units, AreNeverGuessed) {
  for (const char* text :
       {"", "mn", "mPa", "MPa m^", "m^0.3", "(m", "m)", "furlong", "m^1e9", "m^nan"}) {
    EXPECT_FALSE(parse_unit(text)) << text;
  }
  for (const char* text : {"2", "2 MPa", "nan mm", "1,500 mm", "mm", "1e999 mm"}) {
    EXPECT_THROW(parse_quantity(text, measures::length), InputError) << text;
  }
}

TEST(Numbers, TakeFortranExponentsAndWholeGroupsOnly) {
  EXPECT_EQ(parse_number("200.E-06"), 200e-6);
  EXPECT_EQ(parse_number("+1.5D+003"), 1500);
  EXPECT_EQ(parse_number("1.5-100"), 1.5e-100);
  EXPECT_EQ(parse_number("−1 234,5", DecimalMark::comma), -1234.5);
  for (const char* text : {"1,23", "0,123", "1.2.3", "2024-01-02", "inf", "0x10", "1 2"}) {
    EXPECT_FALSE(parse_number(text)) << text;
  }
  EXPECT_EQ(parse_count("9.007199254740993e15"), 9007199254740993U);
  for (const char* text : {"1.5", "-1", "1e20", "1e-3", "many"}) {
    EXPECT_FALSE(parse_count(text)) << text;
  }
}

RC_GTEST_PROP(Units, MultiplyOutToTheProductOfTheirSizes, ()) {
  const std::vector<std::pair<std::string, double>> known{
      {"mm", 1e-3}, {"µm", 1e-6}, {"MPa", 1e6}, {"kN", 1e3}, {"h", 3600}, {"in", 0.0254}};
  std::string text = "m";
  double size = 1;
  for (int factor = *rc::gen::inRange(0, 5); factor > 0; --factor) {
    const auto [name, own] = *rc::gen::elementOf(known);
    const int halves = *rc::gen::inRange(-4, 5);
    const std::string joint = *rc::gen::element<std::string>("*", " ", "/", "·");
    text += joint + name +
            (*rc::gen::arbitrary<bool>() ? fmt::format("^{}", halves / 2.0)
                                         : fmt::format("^({}/2)", halves));
    size *= std::pow(own, (joint == "/" ? -halves : halves) / 2.0);
  }
  RC_ASSERT(std::abs(parse_unit(text).value().size / size - 1) < 1e-12);
}

RC_GTEST_PROP(Tables, GiveBackTheirNumbersHoweverTheyAreSaved, ()) {
  const std::string separator = *rc::gen::element<std::string>(",", ", ", ";", "\t", "   ");
  const std::string end = *rc::gen::element<std::string>("\n", "\r\n", "\r");
  const bool commas = separator[0] != ',' && *rc::gen::arbitrary<bool>();
  const std::string quote = *rc::gen::element<std::string>("", "", "\"");
  const auto columns = *rc::gen::inRange<std::size_t>(2, 6);
  const auto values = *rc::gen::container<std::vector<int>>(
      columns * *rc::gen::inRange<std::size_t>(2, 9), rc::gen::inRange(-99999, 99999));
  const bool header = *rc::gen::arbitrary<bool>();
  std::string text = *rc::gen::element<std::string>(
      "", "\xEF\xBB\xBF", "# 3 notes, in all" + end,
      header ? "Results of run 7 at last on that day" + end + end : "");
  for (std::size_t column = 0; header && column < columns; ++column) {
    text +=
        fmt::format("{0}c{1} [mm]{0}{2}", quote, column, column + 1 == columns ? end : separator);
  }
  const std::string row_end = *rc::gen::elementOf(std::vector{end, end + end, separator + end});
  for (std::size_t index = 0; index < values.size(); ++index) {
    const std::string number = fmt::format("{:.2f}", values[index] / 100.0);
    text += quote + (commas ? replace_all(number, ".", ",") : number) + quote +
            ((index + 1) % columns == 0 ? row_end : separator);
  }
  RC_LOG() << text;
  TableReader table(LineReader::from_bytes(text, "table"));
  RC_ASSERT(!header || table.layout().columns[1].name == "c1 [mm]");
  std::vector<int> found;
  while (table.next_row()) {
    for (std::size_t column = 0; column < columns; ++column) {
      found.push_back(static_cast<int>(std::lround(table.number(column) * 100)));
    }
  }
  RC_ASSERT(found == values);
}

TEST(Lines, SurviveEveryBufferBoundary) {
  std::string text;
  for (int line = 0; line < 30000; ++line) {
    text += std::string(static_cast<std::size_t>(line % 7), 'x') + "é\r\n";
  }
  LineReader lines = LineReader::from_bytes(text, "text");
  std::size_t count = 0;
  for (std::string_view line; lines.next(line); ++count) {
    ASSERT_EQ(line, std::string(count % 7, 'x') + "é");
  }
  EXPECT_EQ(count, 30000U);
}

TEST(Text, ShortNumbersRoundAsTheStandardLibraryDoes) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 100000; ++trial) {
    const std::string text = "-" + std::to_string(random() % 10000) + "." +
                             std::to_string(random() % 100000000000) + "e" +
                             std::to_string(static_cast<int>(random() % 23) - 11);
    ASSERT_EQ(short_number(text), std::stod(text)) << text;
  }
  for (const char* other : {"", "-", "1e", "1e+-2", "1.5x", "1e400", "1234567890123456", " 1"}) {
    EXPECT_TRUE(std::isnan(short_number(other))) << other;
  }
}

} // namespace fissura

#include "summary_rows.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fissura/input/text.hpp"

namespace fissura {
namespace {

// As `name_key` spells them, in English, French, German, Spanish, Portuguese, Italian, Dutch,
// Swedish, Polish, Czech, Russian, Japanese, Chinese and Korean.
constexpr std::string_view certain_labels =
    " mean average avg median sd std stdev stddev stdv deviation variance stderr standarddeviation "
    "standarderror coefficientofvariation weibullmodulus characteristicstrength minimum maximum "
    "moyenne mediane ecarttype mittelwert durchschnitt standardabweichung stabw varianz promedio "
    "mediana desviacion desvio deviazione gemiddelde standaardafwijking medelvarde "
    "standardavvikelse srednia odchylenie prumer odchylka среднее Среднее отклонение Отклонение "
    "平均 平均値 平均值 標準偏差 标准差 标准偏差 中央値 평균 표준편차 ";
constexpr std::string_view possible_labels =
    " min max total sum count range cv cov var sem ave av media moy mittel mw somme summe suma "
    "anzahl etendue spannweite xbar x̄ sigma μ µ 最大 最小 合計 合计 最大値 最小値 最大值 最小值 ";

std::string_view before_brackets(std::string_view cell) {
  return cell.substr(0, cell.find_first_of("([=:"));
}

bool has_certain_word(std::string_view cell) {
  while (!cell.empty()) {
    const std::size_t end = std::min(cell.find_first_of(" _.,/"), cell.size());
    if (is_among(name_key(cell.substr(0, end)), certain_labels)) {
      return true;
    }
    cell.remove_prefix(std::min(end + 1, cell.size()));
  }
  return false;
}

/// A statistic of the specimens, and the chance that one more specimen would match it by luck,
/// where that does not depend on its digits.
struct Statistic {
  double value;
  bool telling; ///< A block must hold one such: the mean, or a deviation.
  double luck = 0;
};

std::vector<Statistic> statistics_of(std::vector<double>& values) {
  std::ranges::sort(values);
  const auto count = static_cast<double>(values.size());
  const double sum = std::reduce(values.begin(), values.end());
  const double mean = sum / count;
  double squares = 0;
  for (const double value : values) {
    squares += (value - mean) * (value - mean);
  }
  const double deviation = std::sqrt(squares / (count - 1));
  const double median = (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
  return {{mean, true},
          {deviation, true},
          {std::sqrt(squares / count), true},
          {deviation * deviation, false},
          {deviation / std::sqrt(count), false},
          {deviation / mean, false},
          {100 * deviation / mean, false},
          {count, false},
          {sum, false},
          {values.back() - values.front(), false},
          {median, false, 0.5},
          {values.front(), false, 0.5},
          {values.back(), false, 0.5}};
}

double chance_of_block(std::span<const ListedValue> all, std::size_t first, std::size_t size) {
  std::vector<double> others;
  for (std::size_t row = 0; row < all.size(); ++row) {
    if (row < first || row >= first + size) {
      others.push_back(all[row].value);
    }
  }
  std::vector<Statistic> unused = statistics_of(others);
  const double deviation = unused[1].value;
  double chance = 1;
  bool telling = false;
  bool stands_out = false;
  for (const ListedValue& row : all.subspan(first, size)) {
    // Far from every specimen, even a rough match is unlikely, and may be of an edited list.
    const bool outlying =
        row.value < others.front() - deviation || row.value > others.back() + deviation;
    const double resolution =
        std::max(row.resolution, outlying ? 0.04 * std::min(row.value, deviation) : 0);
    const auto match = std::ranges::find_if(unused, [&](const Statistic& statistic) {
      const double slack = std::min(0.51 * resolution, 0.1 * statistic.value);
      return std::abs(row.value - statistic.value) <= slack + 1e-12 * statistic.value;
    });
    if (match == unused.end() || deviation == 0) {
      return 1;
    }

    const double by_digits = std::min(1.0, resolution / deviation) * (outlying ? 0.005 : 1);
    chance *= match->luck > 0 ? match->luck : by_digits;
    telling = telling || match->telling;
    stands_out = stands_out || row.stands_out;
    unused.erase(match);
  }
  const bool at_an_end = first == 0 || first + size == all.size();
  if (!telling || (!at_an_end && size == 1 && !stands_out)) {
    return 1;
  }
  return chance * (stands_out ? 0.004 : at_an_end ? 1 : static_cast<double>(all.size()));
}

} // namespace

SummaryLabel summary_label(const std::vector<std::string_view>& cells) {
  bool leading = true;
  for (const std::string_view cell : cells) {
    const bool is_text = !cell.empty() && cell.size() <= 60 && !plain_number(cell);
    if (is_text) {
      const std::string key = name_key(before_brackets(cell));
      if (is_among(key, certain_labels) || (leading && has_certain_word(before_brackets(cell)))) {
        return SummaryLabel::certain;
      }
      if (leading && is_among(key, possible_labels)) {
        return SummaryLabel::possible;
      }
    }
    leading = leading && cell.empty();
  }
  return SummaryLabel::none;
}

double resolution_of(std::string_view number) {
  const std::size_t letter = std::min(number.find_first_of("eEdD"), number.size());
  const double power =
      letter < number.size() ? parse_number(number.substr(letter + 1)).value_or(0) : 0;
  const std::size_t mark = number.substr(0, letter).find_last_of(".,");
  const std::size_t decimals = mark == std::string_view::npos ? 0 : letter - mark - 1;
  return std::pow(10, power - static_cast<double>(decimals));
}

SummaryBlock likeliest_summary(std::span<const ListedValue> values) {
  constexpr std::size_t longest = 6;
  constexpr std::size_t fewest_specimens = 3;
  SummaryBlock best;
  for (std::size_t size = 1; size <= longest && size + fewest_specimens <= values.size(); ++size) {
    // Each try sorts the values, so a long list is tried only at its ends.
    const std::size_t last = values.size() - size;
    for (std::size_t first = 0; first <= last; first += values.size() <= 500 ? 1 : last) {
      if (const double chance = chance_of_block(values, first, size); chance < best.chance) {
        best = {first, size, chance};
      }
    }
  }
  return best;
}

} // namespace fissura

#include "axis_scale.hpp"
#include "fissura/base/format.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

namespace fissura {
namespace {

std::string power_of_ten(int exponent) {
  constexpr std::array digits{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string label = "10";
  for (const char letter : std::to_string(exponent)) {
    label += letter == '-' ? "⁻" : digits.at(static_cast<std::size_t>(letter - '0'));
  }
  return exponent == 0 ? "1" : exponent == 1 ? "10" : label;
}

double round_step(double least) {
  const double decade = std::pow(10.0, std::floor(std::log10(least)));
  const double ratio = least / decade;
  return decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

} // namespace

AxisScale::AxisScale(const Axis& axis, const std::vector<double>& values)
    : log_(axis.scale == Scale::log), marks_(axis.marks), low_(HUGE_VAL), high_(-HUGE_VAL) {
  const auto place = [this](double value) { return log_ ? std::log10(value) : value; };
  for (const double value : values) {
    if (can_show(value)) {
      low_ = std::min(low_, place(value));
      high_ = std::max(high_, place(value));
    }
  }
  if (low_ > high_) {
    low_ = high_ = 0;
  }
  const bool fixed_low = can_show(axis.low);
  const bool fixed_high = can_show(axis.high);
  low_ = fixed_low ? place(axis.low) : low_;
  high_ = fixed_high ? place(axis.high) : high_;
  if (high_ - low_ <= 1e-4 * std::abs(high_)) {
    const double margin = log_ || high_ == 0 ? 1 : std::abs(high_) / 10;
    low_ = std::min(low_, high_) - (fixed_low ? 0 : margin);
    high_ = std::max(low_, high_) + margin;
  }
  step_ = std::max(round_step((high_ - low_) / 7), log_ ? 1.0 : 0.0);
  const double grain = log_ ? (high_ - low_ < 1.5 ? 0.05 : 0.5) : step_ / 2;
  low_ = fixed_low ? low_ : std::floor(low_ / grain - (log_ ? 0.01 : 0)) * grain;
  high_ = fixed_high ? high_ : std::ceil(high_ / grain + 0.01) * grain;
}

bool AxisScale::can_show(double value) const {
  return std::isfinite(value) && (!log_ || value > 0);
}

double AxisScale::share(double value) const {
  return ((log_ ? std::log10(std::max(value, 1e-300)) : value) - low_) / (high_ - low_);
}

/// Round times, the roundest first, each taken if it has room beside those already there.
std::vector<Tick> AxisScale::time_ticks() const {
  constexpr double year = seconds_per_year;
  std::vector<Tick> wanted{{year, "1 year"},         {1, "1 s"},     {3600, "1 h"},
                           {86400, "1 day"},         {60, "1 min"},  {1e-3, "1 ms"},
                           {1e-6, "1 µs"},           {1e-9, "1 ns"}, {1e-12, "1 ps"},
                           {100 * year, "100 years"}};
  for (int exponent = 4; exponent <= 30; exponent += 2) {
    wanted.push_back({std::pow(10.0, exponent) * year, power_of_ten(exponent) + " years"});
  }
  for (const double multiple : {10.0, 100.0, 3.0, 30.0, 2.0, 5.0, 20.0, 50.0, 1000.0}) {
    for (const auto& [unit, next] :
         {std::pair(year, 1e4), std::pair(86400.0, 300.0), std::pair(3600.0, 24.0),
          std::pair(60.0, 60.0), std::pair(1.0, 60.0)}) {
      if (multiple < next) {
        wanted.push_back({multiple * unit,
                          with_time_unit(fmt::format("{:g}", multiple),
                                         unit == year    ? DisplayUnit{year, "year"}
                                         : unit == 86400 ? DisplayUnit{unit, "day"}
                                                         : DisplayUnit{unit, unit == 3600 ? "h"
                                                                             : unit == 60 ? "min"
                                                                                          : "s"})});
      }
    }
  }
  std::vector<Tick> ticks;
  for (const Tick& tick : wanted) {
    const double at = share(tick.value);
    if (at >= 0 && at <= 1 && std::ranges::none_of(ticks, [&](const Tick& other) {
          return std::abs(share(other.value) - at) <
                 0.011 * static_cast<double>(other.label.size() + tick.label.size()) + 0.02;
        })) {
      ticks.push_back(tick);
    }
  }
  for (const double end : {low_, high_}) {
    if (ticks.size() < 2) {
      const DisplayUnit unit = time_unit_for(std::pow(10.0, end));
      ticks.push_back(
          {std::pow(10.0, end),
           with_time_unit(fmt::format("{:.2g}", std::pow(10.0, end) / unit.size), unit)});
    }
  }
  std::ranges::sort(ticks, {}, &Tick::value);
  return ticks;
}

std::vector<Tick> AxisScale::ticks() const {
  if (marks_ != Marks::numbers) {
    return marks_ == Marks::times ? time_ticks() : std::vector<Tick>();
  }
  // Under a decade, powers of ten would leave the axis bare.
  const bool as_linear = !log_ || high_ - low_ < 0.8;
  const double low = log_ && as_linear ? std::pow(10.0, low_) : low_;
  const double high = log_ && as_linear ? std::pow(10.0, high_) : high_;
  const double step = log_ && as_linear ? round_step((high - low) / 5) : step_;
  std::vector<Tick> ticks;
  for (auto index = static_cast<long>(std::ceil(low / step - 1e-9)) - 1;
       static_cast<double>(index) <= high / step + 1e-9; ++index) {
    const double at = static_cast<double>(index) * step;
    if (as_linear) {
      ticks.push_back({at, fmt::format("{:.6g}", at)});
    } else if (high - low >= 2.2) {
      ticks.push_back({std::pow(10.0, at), power_of_ten(static_cast<int>(at))});
    } else {
      for (const double multiple : {1, 2, 5}) {
        ticks.push_back(
            {multiple * std::pow(10.0, at), fmt::format("{:.6g}", multiple * std::pow(10.0, at))});
      }
    }
  }
  std::erase_if(
      ticks, [this](const Tick& tick) { return std::abs(share(tick.value) - 0.5) > 0.5 + 1e-9; });
  return ticks;
}

} // namespace fissura

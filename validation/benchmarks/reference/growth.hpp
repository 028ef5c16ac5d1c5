// The speed of growth against K/Kc, in grains a second, and its integral, which ramps need.
#pragma once

#include <span>

#include "problem.hpp"

namespace reference {

class Growth {
public:
  explicit Growth(std::istream& input)
      : law_(static_cast<Law>(static_cast<int>(read_number(input)))),
        threshold_(read_number(input)), exponent_(read_number(input)), ratios_(read_list(input)),
        log_speeds_(read_list(input)) {
    double sum = 1 / never / 1e100;
    for (int row = 0; row <= 2 * widest_odds / odds_step; ++row) {
      const double odds = row * odds_step - widest_odds;
      odds_.push_back(odds);
      log_integrals_.push_back(std::log(sum));
      const double low = ratio_at(odds), high = ratio_at(odds + odds_step);
      sum += (high - low) * (speed(low) + 4 * speed((low + high) / 2) + speed(high)) / 6;
    }
  }

  /// Replaces each ratio by its speed.
  void to_speeds(std::span<double> values) const {
    const double log_velocity = log_speeds_.front(), threshold = threshold_, exponent = exponent_;
    const auto apply = [&](auto log_speed) {
      for (double& ratio : values) {
        const double inside = std::min(std::max(ratio, threshold + 1e-15), 1 - 1e-15);
        const double speed = std::exp(std::min(std::max(log_speed(inside), -600.0), 400.0));
        ratio = speed * static_cast<double>(ratio > threshold) + (ratio >= 1 ? never : 0);
      }
    };
    switch (law_) {
    case Law::evans_wiederhorn:
      return apply([=](double ratio) {
        return log_velocity + exponent * std::log((ratio - threshold) / (1 - ratio));
      });
    case Law::power:
      return apply([=](double ratio) { return log_velocity + exponent * std::log(ratio); });
    case Law::table:
      return apply([&](double ratio) { return interpolate(ratios_, log_speeds_, ratio); });
    }
  }

  double speed(double ratio) const {
    if (ratio <= threshold_)
      return 0;
    if (ratio >= 1)
      return never;
    to_speeds({&ratio, 1});
    return ratio;
  }

  /// The integral of the speed over K/Kc, up to this ratio or to 1.
  double integral(double ratio) const {
    if (ratio <= threshold_)
      return 0;
    const double odds = std::log((ratio - threshold_) / std::max(1 - ratio, 1e-15));
    return std::exp(interpolate(odds_, log_integrals_, odds));
  }

  double ratio_with_integral(double integral) const {
    if (integral <= 0)
      return threshold_;
    return ratio_at(interpolate(log_integrals_, odds_, std::log(integral)));
  }

private:
  enum class Law { evans_wiederhorn, power, table };
  // The integral is tabulated against the log odds of the ratio between the threshold and 1.
  static constexpr double widest_odds = 20, odds_step = 1.0 / 1024;

  double ratio_at(double odds) const {
    return threshold_ + (1 - threshold_) / (1 + std::exp(-odds));
  }

  Law law_;
  double threshold_, exponent_;
  Reals ratios_, log_speeds_; ///< A table's rows. A formula has one speed, its velocity.
  Reals odds_, log_integrals_;
};

} // namespace reference

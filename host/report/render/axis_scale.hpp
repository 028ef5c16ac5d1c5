#pragma once

#include <string>
#include <vector>

#include "fissura/report/chart.hpp"

namespace fissura {

struct Tick {
  double value;
  std::string label;
};

/// An axis fitted to its data, with round ticks.
class AxisScale {
public:
  AxisScale(const Axis& axis, const std::vector<double>& values);

  [[nodiscard]] bool can_show(double value) const;
  /// 0 at the low end and 1 at the high end.
  [[nodiscard]] double share(double value) const;
  [[nodiscard]] std::vector<Tick> ticks() const;

private:
  [[nodiscard]] std::vector<Tick> time_ticks() const;

  bool log_;
  Marks marks_;
  double low_;
  double high_;
  double step_ = 1;
};

} // namespace fissura

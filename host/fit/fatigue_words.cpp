#include "fatigue_words.hpp"

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/base/kinds.hpp"

namespace fissura {

std::string fitted_stress_in_words(double stress) {
  return fmt::format("{:.4g} MPa", stress / 1e6);
}

std::string load_in_words(FatigueTest test, double load) {
  switch (test) {
  case FatigueTest::speed:
    return format_k(load);
  case FatigueTest::stress_rate:
    return fmt::format("{:.4g} MPa/s", load / 1e6);
  case FatigueTest::constant_stress:
    return fitted_stress_in_words(load);
  }
  unknown_kind();
}

std::string result_in_words(FatigueTest test, double result) {
  switch (test) {
  case FatigueTest::speed:
    return fmt::format("{:.3g} m/s", result);
  case FatigueTest::stress_rate:
    return fitted_stress_in_words(result);
  case FatigueTest::constant_stress:
    return format_time(result);
  }
  unknown_kind();
}

std::string results_named(FatigueTest test) {
  switch (test) {
  case FatigueTest::speed:
    return "speeds";
  case FatigueTest::stress_rate:
    return "strengths";
  case FatigueTest::constant_stress:
    return "lives";
  }
  unknown_kind();
}

} // namespace fissura

#include "grain_moments.hpp"

#include <algorithm>

#include "fissura/base/progress.hpp"

namespace fissura {
namespace {

/// Values of `p (T - least)`, between which `exp(-pT)` is smooth enough for one Gauss rule. If
/// grains are seldom quick, the weight may lie anywhere up to `p t`.
std::vector<double> lines_up_to(double pt) {
  constexpr double step = 8;
  constexpr double margin = 40;
  constexpr double furthest = 200;
  std::vector<double> lines{1e-9, 1e-6, 1e-4, 3e-3, 0.03, 0.2, 0.7, 2, 4.5, 9};
  while (lines.back() < std::min(pt + margin, furthest)) {
    lines.push_back(lines.back() + step);
  }
  return lines;
}

/// No time is under `least`, which is taken out so that nothing underflows.
TiltedMoments moments_of(const CrossingLaw& law, double p, double least) {
  double kept = law.at_once;
  double lost = law.too_late;
  double first = 0;
  double second = 0;
  for (std::size_t node = 0; node < law.times.size(); ++node) {
    const double x = p * std::max(law.times[node] - least, 0.0);
    const double weight = law.probabilities[node] * std::exp(-x);
    kept += weight;
    lost += law.probabilities[node] - weight;
    first += weight * x;
    second += weight * x * x;
  }
  kept = std::max(kept, negligible_reach);
  const double mean = first / kept;
  // From the smaller of the two, which has the digits.
  const double log_kept = lost < 0.5 ? std::log1p(-lost) : std::log(kept);
  return {log_kept - p * least, mean + p * least, std::max(second / kept - mean * mean, 0.0)};
}

class MomentTable {
public:
  MomentTable(const SteadyProblem& problem, double length, double p, double time)
      : problem_(problem), length_(length), p_(p), time_(time), lines_(lines_up_to(p * time)),
        weakest_(problem.law.landmarks().front()) {}

  /// Halves the range until a series fits it, or it has been halved so many more times.
  void fill(std::span<const double> values, std::span<TiltedMoments> found, int halvings) const {
    check_in();
    if (values.size() <= 2 * chebyshev::points) {
      std::ranges::transform(values, found.begin(), [&](double k) { return at(k); });
      return;
    }
    const double low = values.front();
    const double high = values.back();
    const Fit fit = fit_between(low, high);
    if (halvings > 0 && !std::ranges::all_of(fit, [&](const auto& own) { return is_good(own); })) {
      const auto split = static_cast<std::size_t>(
          std::ranges::upper_bound(values, (low + high) / 2) - values.begin());
      fill(values.first(split), found.first(split), halvings - 1);
      fill(values.subspan(split), found.subspan(split), halvings - 1);
      return;
    }
    std::ranges::transform(values, found.begin(), [&](double k) {
      const double place = (2 * k - low - high) / (high - low);
      return TiltedMoments{std::min(chebyshev::evaluate(fit[0], place), 0.0),
                           std::max(chebyshev::evaluate(fit[1], place), 0.0),
                           std::max(chebyshev::evaluate(fit[2], place), 0.0)};
    });
  }

private:
  using Fit = std::array<chebyshev::Series, 3>;

  [[nodiscard]] TiltedMoments at(double k) const {
    const double least = std::min(problem_.growth.crossing_time(length_, k, weakest_), time_);
    std::vector<double> times = lines_;
    for (double& time : times) {
      time = least + time / p_;
    }
    return moments_of(CrossingRule(problem_, length_, times).at(k), p_, least);
  }

  [[nodiscard]] Fit fit_between(double low, double high) const {
    Fit at_nodes{};
    for (std::size_t node = 0; node < chebyshev::points; ++node) {
      const TiltedMoments own = at(std::lerp(low, high, chebyshev::node_share(node)));
      at_nodes[0][node] = own.log_transform;
      at_nodes[1][node] = own.mean;
      at_nodes[2][node] = own.variance;
    }
    return {chebyshev::fit(at_nodes[0]), chebyshev::fit(at_nodes[1]), chebyshev::fit(at_nodes[2])};
  }

  /// Whether its sum over the whole path is right to the tolerance, or to a share of itself.
  [[nodiscard]] bool is_good(const chebyshev::Series& series) const {
    constexpr double tolerance = 1e-5;
    constexpr double share = 1e-7;
    const double truncation =
        std::abs(series[chebyshev::points - 1]) + std::abs(series[chebyshev::points - 2]);
    const double least = std::min(std::abs(chebyshev::evaluate(series, -1)),
                                  std::abs(chebyshev::evaluate(series, 1)));
    return truncation <= tolerance / static_cast<double>(problem_.grains.count()) + share * least;
  }

  const SteadyProblem& problem_;
  double length_, p_, time_;
  std::vector<double> lines_;
  double weakest_; ///< Under 1e-24 of the grains are weaker.
};

} // namespace

std::vector<TiltedMoments> grain_moments(const SteadyProblem& problem, double length, double p,
                                         double time, std::span<const double> values) {
  // Under a listed law they have corners at every K, which no halving would cure.
  constexpr int halvings_if_listed = 3;
  constexpr int halvings_if_smooth = 12;
  std::vector<TiltedMoments> found(values.size());
  MomentTable(problem, length, p, time)
      .fill(values, found, problem.law.is_listed() ? halvings_if_listed : halvings_if_smooth);
  return found;
}

} // namespace fissura

#include "grain_moments.hpp"

#include <algorithm>

#include "fissura/base/progress.hpp"

namespace fissura {
namespace {

/// Between these values of pT, `exp(-pT)` is smooth enough for one Gauss rule.
std::vector<double> lines_for_decay(double p) {
  std::vector<double> times{1e-9, 1e-6, 1e-4, 3e-3, 0.03, 0.2, 0.7, 2,
                            4.5,  9,    16,   28,   50,   100, 200};
  for (double& time : times) {
    time /= p;
  }
  return times;
}

TiltedMoments moments_of(const CrossingLaw& law, double p) {
  double kept = law.at_once;
  double lost = law.too_late;
  double first = 0;
  double second = 0;
  for (std::size_t node = 0; node < law.times.size(); ++node) {
    const double x = p * law.times[node];
    const double weight = law.probabilities[node] * std::exp(-x);
    kept += weight;
    lost += law.probabilities[node] - weight;
    first += weight * x;
    second += weight * x * x;
  }
  kept = std::max(kept, negligible_reach);
  const double mean = first / kept;
  // From the smaller of the two, which has the digits.
  return {lost < 0.5 ? std::log1p(-lost) : std::log(kept), mean,
          std::max(second / kept - mean * mean, 0.0)};
}

class MomentTable {
public:
  MomentTable(const SteadyProblem& problem, double length, double p)
      : rule_(problem, length, lines_for_decay(p)), p_(p), grains_(problem.grains.count()) {}

  /// Halves the range until a series fits it, or it has been halved so many more times.
  void fill(std::span<const double> values, std::span<TiltedMoments> found, int halvings) const {
    check_in();
    if (values.size() <= 2 * chebyshev::points) {
      std::ranges::transform(values, found.begin(),
                             [&](double k) { return moments_of(rule_.at(k), p_); });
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

  [[nodiscard]] Fit fit_between(double low, double high) const {
    Fit at_nodes{};
    for (std::size_t node = 0; node < chebyshev::points; ++node) {
      const TiltedMoments own =
          moments_of(rule_.at(std::lerp(low, high, chebyshev::node_share(node))), p_);
      at_nodes[0][node] = own.log_transform;
      at_nodes[1][node] = own.mean;
      at_nodes[2][node] = own.variance;
    }
    return {chebyshev::fit(at_nodes[0]), chebyshev::fit(at_nodes[1]), chebyshev::fit(at_nodes[2])};
  }

  /// Whether its sum over the whole path is right to the tolerance, or to that share of itself.
  [[nodiscard]] bool is_good(const chebyshev::Series& series) const {
    constexpr double tolerance = 1e-5;
    const double truncation =
        std::abs(series[chebyshev::points - 1]) + std::abs(series[chebyshev::points - 2]);
    const double least = std::min(std::abs(chebyshev::evaluate(series, -1)),
                                  std::abs(chebyshev::evaluate(series, 1)));
    return truncation <= tolerance * (1 / static_cast<double>(grains_) + least);
  }

  CrossingRule rule_;
  double p_;
  std::size_t grains_;
};

} // namespace

std::vector<TiltedMoments> grain_moments(const SteadyProblem& problem, double length, double p,
                                         std::span<const double> values) {
  // Under a listed law they have corners at every K, which no halving would cure.
  constexpr int halvings_if_listed = 3;
  constexpr int halvings_if_smooth = 12;
  std::vector<TiltedMoments> found(values.size());
  MomentTable(problem, length, p)
      .fill(values, found, problem.law.is_listed() ? halvings_if_listed : halvings_if_smooth);
  return found;
}

} // namespace fissura

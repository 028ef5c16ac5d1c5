#include "transform_table.hpp"

#include <algorithm>
#include <queue>

#include "fissura/base/progress.hpp"
#include "turning_nodes.hpp"

namespace fissura {
namespace {

/// The transform at a real point.
double real_transform(const CrossingLaw& law, double decay) {
  double sum = law.at_once;
  for (std::size_t node = 0; node < law.times.size(); ++node) {
    sum += law.probabilities[node] * std::exp(-decay * law.times[node]);
  }
  return sum;
}

/// `E[exp(-s T)] - base`.
Spectrum transform_part(const CrossingLaw& law, const Window& window, double base) {
  const double constant = base > 0 ? -law.too_late : law.at_once;
  Spectrum part;
  TurningNodes nodes(law, window, base);
  for (std::size_t term = 0; term < Spectrum::terms; ++term) {
    part.set(term, constant + nodes.next());
  }
  for (std::size_t probe = 0; probe < Spectrum::probes.size(); ++probe) {
    // The first rung needs no probes.
    part.real[Spectrum::terms + probe] =
        window.rung == 0 ? part.real[0]
                         : real_transform(law, Spectrum::probes[probe] * window.decay()) - base;
  }
  return part;
}

Spectrum logarithm_of(const Spectrum& part, double base) {
  Spectrum logarithm;
  for (std::size_t term = 0; term < Spectrum::size; ++term) {
    const std::complex<double> own = part.at(term);
    const bool near_one = base > 0 && std::norm(own) < 0.25;
    const double modulus = near_one ? std::log1p(2 * own.real() + std::norm(own)) / 2
                                    : std::log(std::max(std::abs(base + own), 1e-300));
    logarithm.set(term, {modulus, std::arg(base + own)});
  }
  return logarithm;
}

/// A panel, with what decides whether it is halved.
struct Candidate {
  TransformPanel panel;
  std::span<const double> values;
  bool good = true;

  [[nodiscard]] double harm() const { return panel.error * static_cast<double>(values.size()); }
  bool operator<(const Candidate& other) const { return harm() < other.harm(); }
};

class Tabulator {
public:
  Tabulator(const SteadyProblem& problem, const Window& window, double length)
      : problem_(problem), window_(window), length_(length),
        rule_(problem, window, length, Spectrum::terms) {
    for (std::size_t term = 0; term < Spectrum::terms; ++term) {
      weights_.set(term, TermWeights(window, term, Spectrum::terms).value);
      importance_[term] = std::norm(weights_.at(term) * window.damping);
    }
  }

  [[nodiscard]] std::size_t work() const { return work_; }

  TransformPanel single(double k) {
    const CrossingLaw law = law_at(k);
    const double base = real_transform(law, window_.decay()) > 0.5 ? 1 : 0;
    const Spectrum part = transform_part(law, window_, base);
    return {k, k, base, {part}, {logarithm_of(part, base)}};
  }

  Candidate interpolate(std::span<const double> values) {
    TransformPanel panel{values.front(), values.back()};
    panel.part.resize(chebyshev::points);
    std::array<Spectrum, chebyshev::points> parts;
    for (std::size_t node = 0; node < chebyshev::points; ++node) {
      const CrossingLaw law = law_at(std::lerp(panel.low, panel.high, chebyshev::node_share(node)));
      if (node == 0) {
        panel.base = real_transform(law, window_.decay()) > 0.5 ? 1 : 0;
      }
      parts[node] = transform_part(law, window_, panel.base);
      add_node(panel.part, node, parts[node]);
    }
    const Spectrum& slowest = parts[0];
    const double first = std::max(panel.base + slowest.real[0], 1e-300);
    const double ratio = problem_.growth.crossable_ratio(length_, window_.period() / 2);
    const Scales scales{first, std::max(first, problem_.tails(panel.low * ratio).below),
                        std::max(panel.base + slowest.real.back(), 1e-300)};
    const auto count = static_cast<double>(values.size());
    const double allowed = 1e-9 / count + 1e-9 * std::min(1.0, std::abs(slowest.real[0]) / first);
    panel.error = truncation(panel.part, scales);
    const bool good = panel.error <= allowed;
    if (panel.base > 0) {
      add_logarithm(panel, parts, std::max(allowed, 2 * panel.error));
    }
    while (panel.part.size() > 1 && size_of(panel.part.back(), scales) < 0.02 * allowed) {
      panel.error += size_of(panel.part.back(), scales);
      panel.part.pop_back();
    }
    return {std::move(panel), values, good};
  }

private:
  /// What errors in a transform are relative to.
  struct Scales {
    double transform = 1, probability = 1, probe = 1;
  };

  CrossingLaw law_at(double k) {
    CrossingLaw law = rule_.at(k);
    work_ += law.times.size() + 50;
    return law;
  }

  static void add_node(std::vector<Spectrum>& series, std::size_t node, const Spectrum& value) {
    for (std::size_t degree = 0; degree < chebyshev::points; ++degree) {
      series[degree].add(value, chebyshev::node_weights()[node][degree]);
    }
  }

  /// A change to a transform matters through its terms, and through what it does to the CDF half a
  /// period on, which the damping hides in them. The probes need only be roughly right.
  [[nodiscard]] double size_of(const Spectrum& change, const Scales& scales) const {
    double largest = 0;
    for (std::size_t term = 0; term < Spectrum::terms; ++term) {
      largest =
          std::max(largest, importance_[term] * std::norm(change.at(term) / scales.transform));
    }
    const double in_cdf = std::exp(window_.damping / 2) * std::abs(weights_.dot(change));
    return std::sqrt(largest) + in_cdf / scales.probability +
           1e-6 * std::abs(change.real.back()) / scales.probe;
  }

  [[nodiscard]] double truncation(const std::vector<Spectrum>& series, const Scales& scales) const {
    return size_of(series[chebyshev::points - 1], scales) +
           size_of(series[chebyshev::points - 2], scales);
  }

  void add_logarithm(TransformPanel& panel, std::span<const Spectrum> parts, double allowed) const {
    std::vector<Spectrum> series(chebyshev::points);
    for (std::size_t node = 0; node < chebyshev::points; ++node) {
      add_node(series, node, logarithm_of(parts[node], panel.base));
    }
    if (const double error = truncation(series, {}); error <= allowed) {
      panel.error = std::max(panel.error, error);
      panel.logarithm = std::move(series);
    }
  }

  const SteadyProblem& problem_;
  Window window_;
  double length_;
  CrossingRule rule_;
  Spectrum weights_;
  std::array<double, Spectrum::terms> importance_{};
  std::size_t work_ = 0;
};

/// The different values of a rising list, or more than `most` of them.
std::vector<double> first_distinct(std::span<const double> values, std::size_t most) {
  std::vector<double> distinct;
  for (auto next = values.begin(); next != values.end() && distinct.size() <= most;
       next = std::upper_bound(next, values.end(), *next)) {
    distinct.push_back(*next);
  }
  return distinct;
}

} // namespace

std::vector<TransformPanel> tabulate_transforms(const SteadyProblem& problem, const Window& window,
                                                double length, std::span<const double> values,
                                                Effort effort) {
  Tabulator tabulator(problem, window, length);
  std::vector<TransformPanel> panels;
  std::priority_queue<Candidate> rough;
  const auto cover = [&](std::span<const double> some) {
    check_in();
    constexpr std::size_t few = 2 * chebyshev::points;
    if (const std::vector<double> distinct = first_distinct(some, few); distinct.size() <= few) {
      for (const double k : distinct) {
        panels.push_back(tabulator.single(k));
      }
    } else if (Candidate candidate = tabulator.interpolate(some); candidate.good) {
      panels.push_back(std::move(candidate.panel));
    } else {
      rough.push(std::move(candidate));
    }
  };
  cover(values);

  const bool thorough = effort == Effort::thorough;
  const std::size_t usual_work = thorough ? 400'000 : 100'000;
  while (!rough.empty()) {
    Candidate worst = rough.top();
    rough.pop();
    const bool affordable =
        tabulator.work() < usual_work || (worst.harm() > 1e-6 && tabulator.work() < 1'500'000);
    if (affordable && worst.harm() > (thorough ? 0 : 1e-7)) {
      const double middle = worst.panel.low + (worst.panel.high - worst.panel.low) / 2;
      const auto split = std::ranges::upper_bound(worst.values, middle);
      cover({worst.values.begin(), split});
      cover({split, worst.values.end()});
    } else {
      panels.push_back(std::move(worst.panel));
    }
  }
  std::ranges::sort(panels, {}, &TransformPanel::low);
  return panels;
}

} // namespace fissura

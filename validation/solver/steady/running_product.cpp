#include "running_product.hpp"

#include <algorithm>

#include "fissura/base/progress.hpp"
#include "turning_nodes.hpp"

namespace fissura {

RunningProduct::RunningProduct(const SteadyProblem& problem, const Window& window,
                               std::size_t last_edge, Effort effort)
    : problem_(problem), whole_grains_(last_edge) {
  const Grains& grains = problem.grains;
  if (grains.length(last_edge - 1) != grains.size) {
    --whole_grains_;
  }
  std::vector<double> values(whole_grains_);
  for (std::size_t grain = 0; grain < whole_grains_; ++grain) {
    values[grain] = problem.k(grain);
  }
  std::ranges::sort(values);
  // Tips may start beyond a grain that stops all those before it. It has no transform to tabulate.
  const auto blocks = [&](double k, double length) {
    return !grains.starts.empty() &&
           problem.tails(k * problem.growth.crossable_ratio(length, window.time)).below <
               negligible_reach;
  };
  values.erase(values.begin(), std::ranges::partition_point(
                                   values, [&](double k) { return blocks(k, grains.size); }));
  if (!values.empty()) {
    least_k_ = values.front();
    panels_ = tabulate_transforms(problem, window, grains.size, values, effort);
  }
  whole_panels_ = panels_.size();
  if (whole_grains_ < last_edge && !blocks(problem.k(whole_grains_), grains.last_size)) {
    values = {problem.k(whole_grains_)};
    panels_.push_back(tabulate_transforms(problem, window, grains.last_size, values, effort)[0]);
  }
  probe_units_.fill(1);
  starts_end_ = std::min(grains.starts.size(), last_edge);
  terms_.real.fill(grains.starts.empty() ? 1 : 0);
}

/// Adds the tips that start at this edge, whose time is 0 and whose transform is so 1.
void RunningProduct::take_in(double chance) {
  for (std::size_t term = 0; term < Spectrum::terms; ++term) {
    terms_.real[term] += chance * unit_;
  }
  for (std::size_t probe = 0; probe < probe_units_.size(); ++probe) {
    terms_.real[Spectrum::terms + probe] += chance * probe_units_[probe];
  }
}

std::size_t RunningProduct::panel_of(std::size_t grain) {
  if (grain == whole_grains_) {
    return whole_panels_;
  }
  const double k = problem_.k(grain);
  if (k < panels_[latest_panel_].low || k > panels_[latest_panel_].high) {
    const auto whole = std::span(panels_).first(whole_panels_);
    latest_panel_ = static_cast<std::size_t>(
        std::ranges::lower_bound(whole, k, {}, &TransformPanel::high) - whole.begin());
  }
  return latest_panel_;
}

FISSURA_WIDE_TOO void RunningProduct::multiply(const TransformPanel& panel, double k) {
  const chebyshev::Series basis = panel.basis(k);
  Spectrum part = panel.part[0];
  for (std::size_t degree = 1; degree < panel.part.size(); ++degree) {
    part.add(panel.part[degree], basis[degree]);
  }
  const double base = panel.base;
#pragma omp simd
  for (std::size_t term = 0; term < Spectrum::size; ++term) {
    const double real = terms_.real[term];
    const double imaginary = terms_.imaginary[term];
    terms_.real[term] = base * real + (real * part.real[term] - imaginary * part.imaginary[term]);
    terms_.imaginary[term] =
        base * imaginary + (real * part.imaginary[term] + imaginary * part.real[term]);
  }
  if (++products_ % 32 == 0 || terms_.real[0] < 1e-10) {
    rescale();
  }
}

/// Terms that have died away are set to 0, since subnormal numbers are slow.
void RunningProduct::rescale() {
  check_in();
  const double first = std::max(terms_.real[0], 1e-300);
  log_scale_ += std::log(first);
  for (std::size_t term = 0; term < Spectrum::terms; ++term) {
    const std::complex<double> scaled = terms_.at(term) / first;
    terms_.set(term, std::abs(scaled.real()) + std::abs(scaled.imag()) > 1e-100 ? scaled : 0);
  }
  for (std::size_t probe = 0; probe < probe_scales_.size(); ++probe) {
    probe_scales_[probe] = log_probe(probe);
    terms_.set(Spectrum::terms + probe, 1);
  }
  if (edge_ < starts_end_) {
    // Its exponential is finite, and far below `negligible_reach`.
    constexpr double least_log_scale = -650;
    log_scale_ = std::max(log_scale_, least_log_scale);
    unit_ = std::exp(-log_scale_);
    for (std::size_t probe = 0; probe < probe_scales_.size(); ++probe) {
      probe_scales_[probe] = std::max(probe_scales_[probe], least_log_scale);
      probe_units_[probe] = std::exp(-probe_scales_[probe]);
    }
  }
}

/// Sums each panel's basis over its grains, and so the logarithms of their transforms.
void RunningProduct::leap_to(std::size_t edge) {
  std::vector<chebyshev::Series> sums(panels_.size());
  for (; edge_ < edge; ++edge_) {
    const std::size_t index = panel_of(edge_);
    const TransformPanel& panel = panels_[index];
    relative_error_ += panel.error;
    if (panel.logarithm.empty()) {
      multiply(panel, problem_.k(edge_));
      continue;
    }
    const chebyshev::Series basis = panel.basis(problem_.k(edge_));
    std::ranges::transform(sums[index], basis, sums[index].begin(), std::plus());
  }
  Spectrum logarithm;
  for (std::size_t index = 0; index < panels_.size(); ++index) {
    for (std::size_t degree = 0; sums[index][0] > 0 && degree < panels_[index].logarithm.size();
         ++degree) {
      logarithm.add(panels_[index].logarithm[degree], sums[index][degree]);
    }
  }
  log_scale_ += logarithm.real[0];
  for (std::size_t probe = 0; probe < probe_scales_.size(); ++probe) {
    probe_scales_[probe] += logarithm.real[Spectrum::terms + probe];
  }
  for (std::size_t term = 0; term < Spectrum::terms; ++term) {
    terms_.set(term, terms_.at(term) * std::exp(logarithm.at(term) - logarithm.real[0]));
  }
  rescale();
}

void RunningProduct::advance_to(std::size_t edge) {
  constexpr std::size_t worth_a_leap = 64;
  if (starts_end_ == 0 && edge >= edge_ + worth_a_leap) {
    leap_to(edge);
  }
  for (; edge_ < edge; ++edge_) {
    if (edge_ < starts_end_) {
      take_in(problem_.grains.starts[edge_]);
    }
    const bool is_blocked =
        edge_ == whole_grains_ ? panels_.size() == whole_panels_ : problem_.k(edge_) < least_k_;
    if (is_blocked) {
      terms_ = {};
      continue;
    }
    const TransformPanel& panel = panels_[panel_of(edge_)];
    relative_error_ += panel.error;
    multiply(panel, problem_.k(edge_));
  }
}

} // namespace fissura

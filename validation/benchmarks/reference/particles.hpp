// Sequential Monte Carlo along the grains, without bias. Particles are sorted by time, resampled
// systematically and moved by a shifted lattice, as in Gerber and Chopin's sequential quasi-Monte
// Carlo (2015). Every weight is the true density over that of the draw.
#pragma once

#include <numbers>
#include <random>

#include "look_ahead.hpp"

namespace reference {

class Particles {
public:
  Particles(Problem& problem, Window window, const LookAhead& ahead)
      : problem_(problem), window_(window), ahead_(ahead) {}

  /// One independent estimate of the chance of failing within the window.
  double estimate(std::size_t count, std::mt19937_64& random) {
    const Path& path = problem_.path;
    std::uniform_real_distribution<double> uniform;
    double failed = window_.opens < 0 ? path.starts.back() : 0;
    std::vector<Particle> particles;
    for (std::size_t cell = 0; cell < path.cells(); ++cell) {
      const auto edge = static_cast<double>(cell);
      if (path.starts[cell] > 0)
        particles.push_back({0, edge, path.starts[cell]});
      if (particles.empty())
        continue;
      particles = resample(particles, count, uniform(random));
      const Grain regular = path.grain(edge, 1);
      double toughness_draw = uniform(random), length_draw = uniform(random);
      for (Particle& particle : particles) {
        toughness_draw = fraction(toughness_draw + std::numbers::phi);
        length_draw = fraction(length_draw + std::numbers::sqrt2);
        if (!path.poisson) {
          cross(particle, regular, cell, toughness_draw);
          particle.position = edge + 1;
        } else if (particle.position < edge + 1) {
          cross_poisson(particle, cell, length_draw, toughness_draw);
          while (particle.weight > 0 && particle.position < std::min(edge + 1, path.end()))
            cross_poisson(particle, cell, uniform(random), uniform(random));
        }
        if (particle.position >= path.end()) {
          if (particle.time > window_.opens)
            failed += particle.weight;
          particle.weight = 0;
        }
      }
      std::erase_if(particles, [](const Particle& particle) { return particle.weight < 1e-250; });
    }
    return failed;
  }

private:
  struct Particle {
    double time, position, weight;
  };

  static double fraction(double value) { return value - std::floor(value); }

  /// Most go by the look-ahead. Some go by its root, by weight alone or evenly, in case it errs.
  std::vector<Particle> resample(std::vector<Particle>& particles, std::size_t count,
                                 double shift) const {
    std::ranges::sort(particles, {}, [&](const Particle& particle) {
      return std::pair(std::floor(particle.position), particle.time);
    });
    constexpr std::array shares{0.84, 0.12, 0.02, 0.02};
    std::vector<std::array<double, shares.size()>> claims;
    std::array<double, shares.size()> totals{};
    for (const auto& [time, position, weight] : particles) {
      const double chance = ahead_.chance(static_cast<std::size_t>(position), time);
      claims.push_back({weight * chance, weight * std::sqrt(chance), weight, 1});
      for (std::size_t rule = 0; rule < shares.size(); ++rule)
        totals[rule] += claims.back()[rule];
    }
    std::vector<Particle> children;
    children.reserve(count + 2);
    for (std::size_t index = 0; index < particles.size(); ++index) {
      double expected = 0;
      for (std::size_t rule = 0; rule < shares.size(); ++rule)
        if (totals[rule] > 1e-280)
          expected += shares[rule] * (claims[index][rule] / totals[rule]);
      expected *= static_cast<double>(count);
      for (shift += expected; shift >= 1; shift -= 1) {
        children.push_back(particles[index]);
        children.back().weight /= expected;
      }
    }
    return children;
  }

  /// Failure favours fewer and longer grains, so lengths come from a mixture of three rates.
  void cross_poisson(Particle& particle, std::size_t cell, double length_draw, double draw) {
    const double room = problem_.path.end() - particle.position;
    const double advised =
        std::clamp(ahead_.advice(cell, particle.time).grains_per_cell, 0.02, 1.5);
    const std::array rates{advised, 1.0, std::min(advised / 3, 0.3)};
    const double guard = 0.05 * problem_.path.caution();
    const std::array shares{1 - 2 * guard, guard, guard};
    std::size_t chosen = 0;
    for (; chosen + 1 < shares.size() && length_draw >= shares[chosen]; ++chosen)
      length_draw -= shares[chosen];
    const double within = std::clamp(length_draw / shares[chosen], 1e-12, 1 - 1e-15);
    const double length = std::min(-std::log1p(-within) / rates[chosen], room);
    double density = 0;
    for (std::size_t part = 0; part < rates.size(); ++part)
      density +=
          shares[part] * std::exp((1 - rates[part]) * length) * (length < room ? rates[part] : 1);
    particle.weight /= density;
    cross(particle, problem_.path.grain(particle.position, length), cell, draw);
    particle.position = length < room ? particle.position + length : problem_.path.end();
  }

  void cross(Particle& particle, const Grain& grain, std::size_t cell, double draw) {
    const Advice& advice = ahead_.advice(cell, particle.time);
    const auto& chances = advice.chances;
    const std::size_t chosen =
        std::upper_bound(chances.begin() + 1, chances.end() - 1, draw) - chances.begin() - 1;
    const double chance = static_cast<double>(chances[chosen + 1]) - chances[chosen];
    if (chosen >= 2 * slices) {
      particle.weight /= chance;
      return cross_late(particle, grain, chosen - 2 * slices, (draw - chances[chosen]) / chance);
    }
    const bool before_opening = chosen < slices;
    const double earliest = before_opening ? -1 : window_.opens;
    const double latest =
        before_opening ? late_cut(particle.time, window_.opens, 0) : window_.closes;
    const auto [low, high] = quantiles(particle.time, grain, advice, before_opening);
    const std::size_t slice = chosen % slices;
    const double width = cuts[slice + 1] - cuts[slice];
    const double share = cuts[slice] + width * (draw - chances[chosen]) / chance;
    particle.weight *= std::max(high - low, 0.0) * width / chance;
    particle.time =
        problem_.service.exit(grain, problem_.toughness.quantile(low + (high - low) * share),
                              particle.time, window_.closes);
    if (particle.time <= earliest || particle.time > latest)
      particle.weight = 0;
  }

  void cross_late(Particle& particle, const Grain& grain, std::size_t slice, double draw) {
    const double earliest = late_cut(particle.time, window_.opens, slice);
    const double latest = late_cut(particle.time, window_.opens, slice + 1);
    Limit lower(problem_, grain, particle.time, earliest, {});
    Limit upper(problem_, grain, particle.time, latest, {});
    separate(lower, upper);
    const double low = lower.found.low_share, width = std::max(upper.found.high_share - low, 0.0);
    particle.time = problem_.service.exit(grain, problem_.toughness.quantile(low + width * draw),
                                          particle.time, latest);
    particle.weight *= particle.time > earliest && particle.time <= latest ? width : 0;
  }

  /// A range of quantiles that holds all the grains that are left in the chosen span of time.
  std::pair<double, double> quantiles(double time, const Grain& grain, const Advice& advice,
                                      bool before_opening) {
    if (!before_opening && time <= window_.opens) {
      Limit opening(problem_, grain, time, window_.opens, advice.by_opening);
      Limit closing(problem_, grain, time, window_.closes, advice.by_closing);
      separate(opening, closing);
      return {opening.found.low_share, closing.found.high_share};
    }
    // A later arrival is never out sooner, so the limit of the node before serves a regular grain.
    const Bracket& known = before_opening ? advice.by_opening : advice.by_closing;
    if (!problem_.path.poisson)
      return {0, known.high_share};
    Limit own(problem_, grain, time, before_opening ? window_.opens : window_.closes,
              {known.low * 0.97, known.high * 1.03});
    own.narrow(0.1);
    return {0, own.found.high_share};
  }

  Problem& problem_;
  Window window_;
  const LookAhead& ahead_;
};

} // namespace reference

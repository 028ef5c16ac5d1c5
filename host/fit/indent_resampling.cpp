#include "indent_resampling.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "fissura/base/parallel.hpp"
#include "fissura/base/random_stream.hpp"
#include "indent_profile.hpp"

namespace fissura {
namespace {

/// Draws each load's cracks again from those measured.
IndentModel with_resampled_cracks(IndentModel model, RandomStream random) {
  for (IndentLoad& load : model.loads) {
    LengthCells& cells = load.cells;
    const auto cracks = static_cast<double>(cells.of_crack.size());
    std::ranges::fill(cells.counts, 0);
    for (std::size_t draw = 0; draw < cells.of_crack.size(); ++draw) {
      ++cells.counts[cells.of_crack[static_cast<std::size_t>(random.uniform() * cracks)]];
    }
  }
  return model;
}

/// Kronecker's sequence. Any stretch of it is spread evenly between 0 and 1, and those of the two
/// strides used here are so in the square.
double even_share(std::size_t index, double stride) {
  return std::fmod(static_cast<double>(index + 1) * stride, 1.0);
}

/// The profile of beta at each point of that of the noise, or else at the noise that is given.
std::vector<IndentProfile> shape_profiles(const FittedIndents& likeliest,
                                          const std::optional<IndentProfile>& noises) {
  if (!noises) {
    return {{IndentProfile::Of::shape, likeliest.model, likeliest.best}};
  }
  std::vector<IndentProfile> profiles;
  for (const IndentProfile::Point& point : noises->points()) {
    IndentModel model = likeliest.model;
    model.set_noise(point.value);
    profiles.emplace_back(IndentProfile::Of::shape, model, point.parameters);
  }
  return profiles;
}

} // namespace

std::vector<IndentationLaw> resample_indents(const IndentationCase& problem,
                                             const FittedIndents& likeliest,
                                             const FittedIndents& fitted) {
  if (problem.resamples == 0) {
    return {};
  }
  std::optional<IndentProfile> noises;
  if (!problem.noise) {
    noises.emplace(IndentProfile::Of::noise, likeliest.model, likeliest.best);
  }
  const std::vector<IndentProfile> shapes = shape_profiles(likeliest, noises);
  std::vector<IndentationLaw> laws(problem.resamples);
  parallel_for("resampling", laws.size(), [&](std::size_t resample) {
    // Least squares is biased in small samples, and its own resamples alone would double that.
    const bool by_squares = problem.method == FitMethod::least_squares && resample % 2 == 0;
    const FittedIndents& source = by_squares ? fitted : likeliest;
    IndentModel drawn =
        with_resampled_cracks(source.model, {problem.seed, Purpose::bootstrap, resample});
    std::vector<double> start = source.best;
    std::size_t noise_point = 0;
    if (noises) {
      const IndentProfile::Draw noise = noises->quantile(even_share(resample, std::numbers::phi));
      drawn.set_noise(noise.value);
      noise_point = noise.nearest_point;
      start = noises->points()[noise_point].parameters;
    }
    if (!by_squares) {
      const IndentProfile& profile = shapes[noise_point];
      const IndentProfile::Draw shape = profile.quantile(even_share(resample, std::numbers::sqrt2));
      drawn.fix_shape(shape.value);
      start = profile.points()[shape.nearest_point].parameters;
    }
    const FitMethod method = by_squares ? FitMethod::least_squares : FitMethod::likelihood;
    laws[resample] = drawn.law_of(drawn.search_near(method, start).parameters);
  });
  return laws;
}

} // namespace fissura

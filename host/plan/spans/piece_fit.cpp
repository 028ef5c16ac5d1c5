#include "piece_fit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

namespace fissura {
namespace {

/// The kernels' floats cannot tell places apart that are closer than this.
constexpr double narrowest_stretch = 1e-7;
constexpr std::size_t samples_of_a_stretch = 5;

/// The parabola through the first sample, the last, and the one nearest the middle.
CurvePiece parabola_through(std::span<const CurveSample> samples) {
  const CurveSample& first = samples.front();
  const CurveSample& last = samples.back();
  const CurveSample& middle = *std::ranges::min_element(samples, {}, [&](const CurveSample& own) {
    return std::abs(own.place - (first.place + last.place) / 2);
  });
  const double early = (middle.value - first.value) / (middle.place - first.place);
  const double late = (last.value - middle.value) / (last.place - middle.place);
  const double bend = (late - early) / (last.place - first.place);
  return {first.place, first.value, early - bend * (middle.place - first.place), bend};
}

bool fits_a_parabola(std::span<const CurveSample> samples) {
  const CurvePiece piece = parabola_through(samples);
  return std::ranges::all_of(samples, [&](const CurveSample& sample) {
    return std::abs(piece.at(sample.place) - sample.value) <= sample.allowed;
  });
}

/// Adds the samples of a smooth stretch, or of its halves if no one parabola fits them.
void sample_stretch(const CurveSample& first, const CurveSample& middle, const CurveSample& last,
                    const SampledCurve& curve, std::vector<CurveSample>& samples) {
  const CurveSample early = curve((first.place + middle.place) / 2);
  const CurveSample late = curve((middle.place + last.place) / 2);
  const std::array<CurveSample, samples_of_a_stretch> own{first, early, middle, late, last};
  if (last.place - first.place < narrowest_stretch || fits_a_parabola(own)) {
    samples.insert(samples.end(), own.begin(), own.end());
    return;
  }
  sample_stretch(first, early, middle, curve, samples);
  sample_stretch(middle, late, last, curve, samples);
}

/// Each piece takes in one stretch after another, for as long as a parabola fits them all.
std::vector<CurvePiece> join_stretches(std::span<const CurveSample> samples) {
  std::vector<CurvePiece> pieces;
  while (!samples.empty()) {
    std::size_t taken = samples_of_a_stretch;
    while (taken < samples.size() && fits_a_parabola(samples.first(taken + samples_of_a_stretch))) {
      taken += samples_of_a_stretch;
    }
    pieces.push_back(parabola_through(samples.first(taken)));
    samples = samples.subspan(taken);
  }
  pieces.shrink_to_fit();
  return pieces;
}

} // namespace

std::vector<CurvePiece> fit_pieces(std::vector<double> breaks, const SampledCurve& curve) {
  std::erase_if(breaks, [](double place) { return !(place > 0 && place < 1); });
  breaks.insert(breaks.end(), {0, 1});
  std::ranges::sort(breaks);
  std::vector<CurveSample> samples;
  for (std::size_t index = 0; index + 1 < breaks.size(); ++index) {
    const double from = breaks[index] + break_clearance;
    const double to = breaks[index + 1] - break_clearance;
    if (to - from > break_clearance) {
      sample_stretch(curve(from), curve((from + to) / 2), curve(to), curve, samples);
    }
  }
  return join_stretches(samples);
}

double pieces_at(const std::vector<CurvePiece>& pieces, double place) {
  const auto after = std::ranges::upper_bound(pieces.begin() + 1, pieces.end(),
                                              place + break_clearance, {}, &CurvePiece::start);
  return after[-1].at(place);
}

} // namespace fissura

#include "uncertainty_mixture.hpp"

#include <algorithm>
#include <cmath>

namespace fissura {

void PeakMixture::add(const std::vector<Centre>& centres) {
  if (centres.empty()) {
    return;
  }
  const auto height_of = [](const Centre& centre) { return centre.peak.height; };
  const double highest = std::ranges::max_element(centres, {}, height_of)->peak.height;
  // A height is only a rough guide to the mass around it, so the lower peaks get more than theirs.
  const auto claim = [&](const Centre& centre) {
    constexpr double trust = 0.7;
    return std::exp(trust * (centre.peak.height - highest));
  };
  double claims = 0;
  for (const Centre& centre : centres) {
    claims += claim(centre);
  }
  for (const Centre& centre : centres) {
    centres_.push_back(centre);
    shares_.push_back(claim(centre) / claims);
  }
  ++aims_;
}

bool PeakMixture::is_needed() const {
  constexpr double near = 0.75;
  constexpr double negligible_share = 0.01;
  double far_share = 0;
  for (std::size_t index = 0; index < centres_.size(); ++index) {
    far_share += centres_[index].peak.distance() > near ? shares_[index] : 0;
  }
  return far_share > negligible_share;
}

Scores PeakMixture::draw(const std::vector<double>& point) const {
  std::size_t chosen = 0;
  for (double left = point[0] * static_cast<double>(aims_);
       chosen + 1 < centres_.size() && left >= shares_[chosen]; ++chosen) {
    left -= shares_[chosen];
  }
  Scores scores(point.size() - 1);
  std::transform(point.begin() + 1, point.end(), scores.begin(), standard_normal_quantile);
  const auto& [inputs, peak] = centres_[chosen];
  for (std::size_t axis = 0; axis < inputs.size(); ++axis) {
    scores[inputs[axis]] += peak.scores[axis];
  }
  return scores;
}

double PeakMixture::relative_density(const Scores& scores) const {
  double density = 0;
  for (std::size_t index = 0; index < centres_.size(); ++index) {
    const auto& [inputs, peak] = centres_[index];
    double exponent = 0;
    for (std::size_t axis = 0; axis < inputs.size(); ++axis) {
      exponent += peak.scores[axis] * (scores[inputs[axis]] - peak.scores[axis] / 2);
    }
    density += shares_[index] / static_cast<double>(aims_) * std::exp(exponent);
  }
  return density;
}

} // namespace fissura

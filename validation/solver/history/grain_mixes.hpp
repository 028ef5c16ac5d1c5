#pragma once

#include <span>
#include <vector>

#include "crossing.hpp"
#include "fissura/base/matrix.hpp"

namespace fissura {

/// How the grains of a crack feel a timeline. A grain's mix is the direction of its terms of K.
/// Grains with one mix differ only in scale, and so share their integrals. Under one load there are
/// at most two mixes, for K above and below 0. Under more the mix drifts along the path, so the
/// integrals are found at stations and interpolated.
class GrainMixes {
public:
  /// `live` are the rising numbers of the grains that a tip may cross, and `slow` is for each the
  /// chance that it takes any time. The grains and `timed` must outlive it.
  GrainMixes(const Grains& grains, const TimedGrowth& timed, std::vector<std::size_t> live,
             const std::vector<double>& slow);

  /// All below counts grains by their place in this.
  [[nodiscard]] const std::vector<std::size_t>& live() const { return live_; }
  [[nodiscard]] PerLoad terms(std::size_t place) const { return grains_.terms(live_[place]); }
  /// The toughest grain that each section of the timeline would cross alone, rising, and then the
  /// toughest that all of it would. The exit changes most as the toughness passes one of them.
  [[nodiscard]] std::span<const double> landmarks(std::size_t place) const {
    return landmarks_[place];
  }
  [[nodiscard]] double toughest(std::size_t place) const { return landmarks_[place].back(); }
  /// How many are of the full length. Only the last of a crack may not be.
  [[nodiscard]] std::size_t whole() const { return whole_; }

  /// Rising places of at most so many whole grains, from the first to the last, between which the
  /// mix changes least where grains are slow.
  [[nodiscard]] std::vector<std::size_t> stations(std::size_t most) const;
  /// The terms of a few grains that span the path.
  [[nodiscard]] std::vector<PerLoad> sample() const;
  /// How far a grain's mix is from one station's towards the next's, from 0 to 1.
  [[nodiscard]] double share_between(std::size_t place, std::size_t from, std::size_t to) const;
  [[nodiscard]] bool are_alike(std::size_t one, std::size_t other) const;

private:
  /// A grain's terms as `first` times those of one grain and `second` times another's.
  struct Blend {
    double first, second;
    double residual; ///< What is left over, as a share of them.
  };
  struct Gap {
    std::size_t from, to, cut;
    double harm;
  };

  [[nodiscard]] double product(const PerLoad& one, const PerLoad& other) const;
  [[nodiscard]] double residual(const PerLoad& own, double first, const PerLoad& one, double second,
                                const PerLoad& other) const;
  [[nodiscard]] double angle(std::size_t one, std::size_t other) const;
  [[nodiscard]] Blend blend(std::size_t place, std::size_t from, std::size_t to) const;
  [[nodiscard]] Gap gap(std::size_t from, std::size_t to) const;
  void search_landmarks(std::size_t place);
  void interpolate_landmarks(std::size_t from, std::size_t to);
  void fill_landmarks(std::size_t from, std::size_t to);

  const Grains& grains_;
  const TimedGrowth& timed_;
  std::vector<std::size_t> live_;
  std::size_t whole_;
  std::vector<double> slow_before_; ///< By place, the sum of `slow` over earlier ones.
  /// The mean of the products of two loads' factors. Terms are compared by the K that they give.
  std::array<PerLoad, limits::loads> metric_{};
  std::vector<std::vector<Timeline::Block>> sections_;
  Matrix<double> landmarks_;
};

} // namespace fissura

// Random numbers that depend on a seed and a replicate alone, so that no result depends on which
// thread or machine drew it. The distributions are ours because those of <random> differ between
// standard libraries. Changing any of them changes every seeded result that users have published.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/vector.h"

namespace trophodyn {

// Blackman and Vigna's xoshiro256++, started from SplitMix64.
class Random {
 public:
  // Streams of one replicate that differ in `purpose` are independent.
  Random(int seed, int replicate, int purpose = 0) {
    const std::uint64_t key = std::uint64_t{static_cast<std::uint32_t>(seed)} << 32 |
                              static_cast<std::uint32_t>(replicate);
    std::uint64_t counter = mix(mix(key) + static_cast<std::uint64_t>(purpose));
    for (std::uint64_t& word : state_) word = mix(counter += 0x9e3779b97f4a7c15);
  }

  std::uint64_t bits() {
    const std::uint64_t result = rotate(state_[0] + state_[3], 23) + state_[0];
    const std::uint64_t shifted = state_[1] << 17;
    state_[2] ^= state_[0];
    state_[3] ^= state_[1];
    state_[1] ^= state_[2];
    state_[0] ^= state_[3];
    state_[2] ^= shifted;
    state_[3] = rotate(state_[3], 45);
    return result;
  }

  // Strictly between 0 and 1, so its logarithm is finite.
  double uniform() { return (static_cast<double>(bits() >> 12) + 0.5) * 0x1p-52; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  bool bernoulli(double probability) { return uniform() < probability; }
  // One of 0 ... count - 1.
  int below(int count) { return static_cast<int>(bits() % static_cast<std::uint64_t>(count)); }
  double exponential() { return -std::log(uniform()); }

  // Box and Muller's method.
  double normal() {
    const double radius = std::sqrt(2 * exponential());
    return radius * std::cos(2 * kPi * uniform());
  }

  // Beta(1, shape), by inversion.
  double beta_one(double shape) { return -std::expm1(-exponential() / shape); }

  // Moves a uniform sample of `count` items, in random order, to the front.
  template <typename Item>
  void sample(std::vector<Item>& items, int count) {
    const int size = static_cast<int>(items.size());
    for (int i = 0; i < count; ++i) std::swap(items[i], items[i + below(size - i)]);
  }

 private:
  static std::uint64_t rotate(std::uint64_t word, int by) { return word << by | word >> (64 - by); }

  static std::uint64_t mix(std::uint64_t word) {
    word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
    word = (word ^ word >> 27) * 0x94d049bb133111eb;
    return word ^ word >> 31;
  }

  std::array<std::uint64_t, 4> state_{};
};

}  // namespace trophodyn

#include "ensemble/spread.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace trophodyn {

void Spread::start(const double* sorted, int count, int stride) {
  kept_.resize(count);
  for (std::ptrdiff_t k = 0; k < count; ++k) kept_[k] = sorted[k * stride];
  counts_.clear();
  const auto [zeros, positives] = std::equal_range(kept_.begin(), kept_.end(), 0.0);
  count_ = count;
  negative_ = static_cast<double>(zeros - kept_.begin());
  positive_ = static_cast<double>(kept_.end() - positives);
  least_ = kept_.front();
  most_ = kept_.back();
}

// Bisection by arithmetic, since the processor cannot foresee which way a branch would go. Several
// searches go on at once, so that none waits for its own last step.
void Spread::count(const double* values, int count, int stride) {
  constexpr int kSearches = 8;
  counts_.resize(2 * kExact + 1);
  const double* const kept = kept_.data();
  double least = least_, most = most_;
  int positive = 0, negative = 0;
  for (std::ptrdiff_t first = 0; first < count; first += kSearches) {
    const int used = std::min<int>(kSearches, count - first);
    double sought[kSearches] = {};
    std::size_t above[kSearches] = {};
    for (int k = 0; k < used; ++k) sought[k] = values[(first + k) * stride];
    for (std::size_t width = kExact; width > 1; width -= width / 2) {
      _Pragma("GCC unroll 8") for (int k = 0; k < kSearches; ++k) {
        above[k] +=
            width / 2 * static_cast<std::size_t>(kept[above[k] + width / 2 - 1] < sought[k]);
      }
    }
    for (int k = 0; k < used; ++k) {
      const double value = sought[k];
      const std::size_t at = above[k] + static_cast<std::size_t>(kept[above[k]] < value);
      ++counts_[2 * at + (at < kExact && kept[at] == value ? 1 : 0)];
      positive += value > 0 ? 1 : 0;
      negative += value < 0 ? 1 : 0;
      least = std::min(least, value);
      most = std::max(most, value);
    }
  }
  count_ += count;
  positive_ += positive;
  negative_ += negative;
  least_ = least;
  most_ = most;
}

// Those that were only counted are taken to lie evenly between their neighbours.
double Spread::order_statistic(double position) const {
  if (counts_.empty()) return kept_[static_cast<std::size_t>(position)];
  for (std::size_t k = 0;; ++k) {
    const double between = counts_[2 * k];
    if (position < between || k == kExact) {
      const double low = k == 0 ? least_ : kept_[k - 1], high = k == kExact ? most_ : kept_[k];
      return low + (high - low) * (position + 1) / (between + 1);
    }
    position -= between + counts_[2 * k + 1] + 1;
    if (position < 0) return kept_[k];
  }
}

double Spread::quantile(double probability) const {
  const double position = probability * (count_ - 1), below = std::floor(position);
  const double low = order_statistic(below), high = order_statistic(std::ceil(position));
  return low == high ? low : low + (position - below) * (high - low);
}

double Spread::rank(double value) const {
  const auto [first, last] = std::equal_range(kept_.begin(), kept_.end(), value);
  return static_cast<double>((first - kept_.begin()) + (last - kept_.begin())) /
         static_cast<double>(2 * kept_.size());
}

}  // namespace trophodyn

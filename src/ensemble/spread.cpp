#include "ensemble/spread.h"

#include <algorithm>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <cmath>
#include <cstddef>

namespace trophodyn {

void Spread::add(double value) {
  ++count_;
  positive_ += value > 0 ? 1 : 0;
  negative_ += value < 0 ? 1 : 0;
  least_ = std::min(least_, value);
  most_ = std::max(most_, value);
  if (kept_.size() < kExact) {
    kept_.push_back(value);
    sorted_ = false;
    return;
  }
  sort();
  counts_.resize(2 * kExact + 1);
  // Bisection by arithmetic, since the processor cannot foresee which way a branch would go.
  std::size_t above = 0;
  for (std::size_t width = kExact; width > 1; width -= width / 2) {
    above += width / 2 * static_cast<std::size_t>(kept_[above + width / 2 - 1] < value);
  }
  above += static_cast<std::size_t>(kept_[above] < value);
  ++counts_[2 * above + (above < kExact && kept_[above] == value ? 1 : 0)];
}

void Spread::sort() {
  if (!sorted_) boost::sort::pdqsort_branchless(kept_.begin(), kept_.end());
  sorted_ = true;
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

double Spread::quantile(double probability) {
  sort();
  const double position = probability * (count_ - 1), below = std::floor(position);
  const double low = order_statistic(below), high = order_statistic(std::ceil(position));
  return low == high ? low : low + (position - below) * (high - low);
}

double Spread::rank(double value) {
  sort();
  const auto [first, last] = std::equal_range(kept_.begin(), kept_.end(), value);
  return static_cast<double>((first - kept_.begin()) + (last - kept_.begin())) /
         static_cast<double>(2 * kept_.size());
}

}  // namespace trophodyn

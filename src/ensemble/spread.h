// The distribution of a stream of numbers, in memory that does not grow with their count.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/vector.h"

namespace trophodyn {

// The first kExact numbers are kept. Later ones are only counted, by where they fall among those.
// So up to that many the quantiles are exact, and beyond it their rank is off by about 1 / kExact
// at most.
class Spread {
 public:
  static constexpr std::size_t kExact = 1000;

  // Takes up to kExact numbers in rising order, which lie `stride` apart, in place of any others.
  void start(const double* sorted, int count, int stride);
  // Counts further numbers, once kExact are kept.
  void count(const double* values, int count, int stride);

  double share_positive() const { return positive_ / count_; }
  double share_negative() const { return negative_ / count_; }
  // As R's quantile() gives them. There must be at least one number.
  double quantile(double probability) const;
  // The share of the kept numbers that lie below a value, counting ties as half.
  double rank(double value) const;

 private:
  double order_statistic(double position) const;

  Vector kept_;
  // Of the later numbers: at 2k those between the kept numbers k - 1 and k, and at 2k + 1 those
  // equal to number k.
  std::vector<std::uint32_t> counts_;
  double count_ = 0, positive_ = 0, negative_ = 0, least_ = kInfinity, most_ = -kInfinity;
};

}  // namespace trophodyn

// The distribution of a stream of numbers, in memory that does not grow with their count.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/vector.h"

namespace trophodyn {

// The first kExact numbers are kept. Later numbers are only counted, by where they fall among the
// kept ones. So the quantiles are exact for up to kExact numbers. With more, a quantile's rank is
// off by about 1 / kExact at most.
class Spread {
 public:
  static constexpr std::size_t kExact = 1000;

  // Starts afresh with up to kExact numbers, which are in rising order and lie `stride` apart.
  void start(const double* sorted, int count, int stride);
  // Counts further numbers, once kExact are kept.
  void count(const double* values, int count, int stride);

  double share_positive() const { return positive_ / count_; }
  double share_negative() const { return negative_ / count_; }
  // A quantile as R's quantile() defines it. There must be at least one number.
  double quantile(double probability) const;
  // The share of the kept numbers that lie below a value, counting ties as half.
  double rank(double value) const;

 private:
  double order_statistic(double position) const;

  Vector kept_;
  // Counts of the later numbers. Entry 2k counts those between the kept numbers k - 1 and k, and
  // entry 2k + 1 those equal to kept number k.
  std::vector<std::uint32_t> counts_;
  double count_ = 0, positive_ = 0, negative_ = 0, least_ = kInfinity, most_ = -kInfinity;
};

}  // namespace trophodyn

#include "ensemble/attribution.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "core/vector.h"
#include "ensemble/spread.h"

namespace trophodyn {

void Attribution::add(const Vector& inputs, double answer) {
  if (count_ > 0) return accumulate(inputs, answer);
  waiting_.emplace_back(inputs, answer);
  if (waiting_.size() == Spread::kExact) flush();
}

void Attribution::flush() {
  if (waiting_.empty()) return;
  Vector sorted;
  sorted.reserve(waiting_.size());
  for (const auto& draw : waiting_) sorted.push_back(draw.second);
  std::sort(sorted.begin(), sorted.end());
  answers_.start(sorted.data(), static_cast<int>(sorted.size()), 1);
  for (const auto& [inputs, answer] : waiting_) accumulate(inputs, answer);
  waiting_.clear();
}

void Attribution::accumulate(const Vector& inputs, double answer) {
  const double y = answers_.rank(answer) - 0.5;
  ++count_;
  ranks_ += y;
  squared_ranks_ += y * y;
  sums_.resize(inputs.size());
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    const double x = inputs[k], square = x * x;
    const Sums terms{x, square, square * x, square * square, x * y, square * y};
    for (std::size_t t = 0; t < terms.size(); ++t) sums_[k][t] += terms[t];
  }
}

std::vector<Attribution::Share> Attribution::shares() {
  flush();
  const double n = count_, yy = squared_ranks_ - ranks_ * ranks_ / n;
  std::vector<Share> found;
  found.reserve(sums_.size());
  for (const auto& [x, q, x3, x4, x_y, q_y] : sums_) {
    // Sums of products about the means, of the input x, its square q and the rank y.
    const double xx = q - x * x / n, xq = x3 - x * q / n, qq = x4 - q * q / n;
    const double xy = x_y - x * ranks_ / n, qy = q_y - q * ranks_ / n;
    if (!(yy > 0) || !(xx > 0)) {
      found.push_back(yy > 0 ? Share{0, 0} : Share{kMissing, kMissing});
      continue;
    }
    const double curve = qy - xq * xy / xx;
    const double fitted = (xy * xy / xx + curve * curve / (qq - xq * xq / xx)) / yy;
    found.push_back({1 - (1 - fitted) * (n - 1) / (n - 3), xy / std::sqrt(xx * yy)});
  }
  return found;
}

}  // namespace trophodyn

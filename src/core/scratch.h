#pragma once

#include <cstddef>
#include <vector>

namespace trophodyn {

// Memory that starts on a cache line, and so suits the widest register.
class Scratch {
 public:
  // Makes room for at least `count` numbers.
  double* reserve(std::size_t count) {
    if (lines_.size() <= count / 8) lines_.resize(count / 8 + 1);
    return data();
  }
  double* data() { return lines_.data()->values; }
  const double* data() const { return lines_.data()->values; }

 private:
  struct alignas(64) Line {
    double values[8];
  };
  std::vector<Line> lines_;
};

}  // namespace trophodyn

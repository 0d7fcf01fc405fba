#pragma once

#include <vector>

#include "core/vector.h"
#include "solver/integrator.h"

namespace trophodyn {

struct Extreme {
  double time;
  double value;
};

// Follows one component of an integration and lists its maxima and minima. An extreme counts once
// the component has moved back by `prominence`, so that noise on a plateau makes none.
class PeakFinder {
 public:
  PeakFinder(int component, double start, double prominence);

  // Call after every step. `scratch` is working space.
  void follow(const Integrator& integrator, Vector& scratch);

  const std::vector<Extreme>& maxima() const { return maxima_; }
  const std::vector<Extreme>& minima() const { return minima_; }
  double range() const { return highest_ - lowest_; }

 private:
  void visit(const Extreme& point);

  int component_;
  double prominence_;
  double lowest_, highest_;
  int direction_ = 0;  // 1 while rising, -1 while falling, 0 until the first real move
  Extreme candidate_{};
  std::vector<Extreme> maxima_, minima_;
};

}  // namespace trophodyn

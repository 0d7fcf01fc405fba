#include "attractor/peaks.h"

#include <algorithm>

#include "core/search.h"
#include "core/vector.h"
#include "solver/integrator.h"

namespace trophodyn {
namespace {

// Searches the last step's dense output; `sign` is 1 for a maximum.
Extreme locate(const Integrator& integrator, int component, double sign, Vector& scratch) {
  const auto depth = [&](double time) {
    integrator.interpolate(time, scratch);
    return -sign * scratch[component];
  };
  const Sample found = find_minimum(depth, integrator.previous_time(), integrator.time(), 21);
  return {found.at, -sign * found.value};
}

}  // namespace

PeakFinder::PeakFinder(int component, double start, double prominence)
    : component_(component), prominence_(prominence), lowest_(start), highest_(start) {}

void PeakFinder::follow(const Integrator& integrator, Vector& scratch) {
  const double before = integrator.previous_slope()[component_];
  if (direction_ * before > 0 && before * integrator.slope()[component_] < 0) {
    visit(locate(integrator, component_, direction_, scratch));
  }
  // An extreme at a jump of the forcing is the end of a step.
  visit({integrator.time(), integrator.state()[component_]});
}

void PeakFinder::visit(const Extreme& point) {
  lowest_ = std::min(lowest_, point.value);
  highest_ = std::max(highest_, point.value);
  const double advance = direction_ * (point.value - candidate_.value);
  if (direction_ == 0) {
    if (range() > prominence_) direction_ = point.value == highest_ ? 1 : -1;
    candidate_ = point;
  } else if (advance > 0) {
    candidate_ = point;
  } else if (advance < -prominence_) {
    (direction_ > 0 ? maxima_ : minima_).push_back(candidate_);
    direction_ = -direction_;
    candidate_ = point;
  }
}

}  // namespace trophodyn

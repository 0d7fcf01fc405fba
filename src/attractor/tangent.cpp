#include "attractor/tangent.h"

namespace trophodyn {

TangentSystem::TangentSystem(const Model& model, const std::vector<int>& kept, const Layout& layout,
                             int count)
    : moving_(model, kept, layout),
      fixed_(model, kept, layout),
      species_(static_cast<int>(kept.size())),
      count_(count) {}

void TangentSystem::rates(double time, const double* state, double* out) {
  moving_.rates(time, state, out);
  moving_.linearise(time, state);
  for (int at = species_; at < size(); at += species_) {
    moving_.jacobian_times(state + at, out + at);
  }
}

void TangentSystem::jacobian_times(const double* direction, double* out) {
  for (int at = 0; at < size(); at += species_) fixed_.jacobian_times(direction + at, out + at);
}

void TangentSystem::jacobian_diagonal(double* out) {
  for (int at = 0; at < size(); at += species_) fixed_.jacobian_diagonal(out + at);
}

void TangentSystem::hold_switches(double time) {
  moving_.hold_switches(time);
  fixed_.hold_switches(time);
}

}  // namespace trophodyn

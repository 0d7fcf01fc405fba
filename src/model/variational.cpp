#include "model/variational.h"

#include <vector>

#include "model/layout.h"
#include "model/model.h"

namespace trophodyn {

VariationalSystem::VariationalSystem(const Model& model, const std::vector<int>& kept,
                                     const Layout& layout, int count)
    : kernel_(model, kept, layout),
      species_(static_cast<int>(kept.size())),
      count_(count),
      model_(model),
      kept_(kept),
      layout_(layout) {}

void VariationalSystem::rates(double time, const double* state, double* out) {
  kernel_.rates(time, state, out);
  if (count_ == 0) return;
  kernel_.linearise(time, state);
  multiply_blocks(state, out);
}

void VariationalSystem::multiply_blocks(const double* state, double* out) {
  for (int at = species_; at < size(); at += species_) kernel_.jacobian_times(state + at, out + at);
}

void VariationalSystem::linearise(double time, const double* state) {
  if (count_ > 0 && !spare_) {
    spare_.emplace(model_, kept_, layout_);
    if (held_) spare_->hold_switches(*held_);
  }
  solver_kernel().linearise(time, state);
}

void VariationalSystem::jacobian_times(const double* direction, double* out) {
  for (int at = 0; at < size(); at += species_) {
    solver_kernel().jacobian_times(direction + at, out + at);
  }
}

void VariationalSystem::jacobian_diagonal(double* out) {
  for (int at = 0; at < size(); at += species_) solver_kernel().jacobian_diagonal(out + at);
}

void VariationalSystem::hold_switches(double time) {
  held_ = time;
  kernel_.hold_switches(time);
  if (spare_) spare_->hold_switches(time);
}

}  // namespace trophodyn

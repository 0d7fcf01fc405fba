#include "fit/sensitivity.h"

#include <utility>

#include "fit/slots.h"

namespace trophodyn {
namespace {

// Up to this many species, a product with the whole Jacobian is quicker than one with its factors.
constexpr int kLargestDense = 150;

}  // namespace

SensitivitySystem::SensitivitySystem(const Model& model, const std::vector<int>& kept,
                                     const Layout& layout, int count,
                                     std::vector<Influence> influences, double span)
    : model_(model),
      kept_(kept),
      layout_(layout),
      kernel_(model, kept, layout),
      species_(static_cast<int>(kept.size())),
      count_(count),
      influences_(std::move(influences)) {
  if (kernel_.changes_suddenly()) kernel_.limit_step(span / kCloseSteps);
}

void SensitivitySystem::rates(double time, const double* state, double* out) {
  kernel_.rates(time, state, out);
  if (count_ == 0) return;
  kernel_.linearise(time, state);
  if (species_ <= kLargestDense) {
    kernel_.jacobian(slopes_);
    padded_.assign(slopes_);
    const VectorOps& ops = vector_ops();
    for (int at = species_; at < size(); at += species_) {
      ops.multiply(padded_, state + at, nullptr, out + at);
    }
  } else {
    for (int at = species_; at < size(); at += species_)
      kernel_.jacobian_times(state + at, out + at);
  }
  for (const auto& [block, parameter, index, column, value, slope] : influences_) {
    double* const rates = out + static_cast<std::size_t>(block + 1) * species_;
    if (parameter == Slot::kMatrix) {
      kernel_.add_matrix_sensitivity(time, index, column, slope, rates);
    } else {
      // Waves, modifiers and warming all multiply a value, and its slope with it.
      const double driven = value == 0 ? 1 : kernel_.value(parameter, index) / value;
      kernel_.add_sensitivity(time, parameter, index, slope * driven, rates);
    }
  }
}

void SensitivitySystem::linearise(double time, const double* state) {
  if (count_ > 0 && !spare_) spare_.emplace(model_, kept_, layout_).hold_switches(held_);
  solvers().linearise(time, state);
}

void SensitivitySystem::jacobian_times(const double* direction, double* out) {
  for (int at = 0; at < size(); at += species_) solvers().jacobian_times(direction + at, out + at);
}

void SensitivitySystem::jacobian_diagonal(double* out) {
  for (int at = 0; at < size(); at += species_) solvers().jacobian_diagonal(out + at);
}

double SensitivitySystem::cost() const {
  return kernel_.cost() * (count_ == 0 ? 1 : 6 + 0.3 * count_) + 20.0 * count_;
}

void SensitivitySystem::hold_switches(double time) {
  held_ = time;
  kernel_.hold_switches(time);
  if (spare_) spare_->hold_switches(time);
}

}  // namespace trophodyn

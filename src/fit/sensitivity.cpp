#include "fit/sensitivity.h"

#include <cstddef>
#include <utility>
#include <vector>

#include "fit/slots.h"
#include "model/kernel.h"
#include "model/layout.h"
#include "model/model.h"
#include "model/variational.h"
#include "solver/vector-ops.h"

namespace trophodyn {
namespace {

// Up to this many species, a product with the whole Jacobian is quicker than one with its factors.
constexpr int kLargestDense = 150;

}  // namespace

SensitivitySystem::SensitivitySystem(const Model& model, const std::vector<int>& kept,
                                     const Layout& layout, int count,
                                     std::vector<Influence> influences, double span)
    : VariationalSystem(model, kept, layout, count), influences_(std::move(influences)) {
  watch_sudden_changes(span / kCloseSteps);
}

void SensitivitySystem::multiply_blocks(const double* state, double* out) {
  if (species_ > kLargestDense) {
    VariationalSystem::multiply_blocks(state, out);
    return;
  }
  kernel_.jacobian(slopes_);
  padded_.assign(slopes_);
  const VectorOps& ops = vector_ops();
  for (int at = species_; at < size(); at += species_) {
    ops.multiply(padded_, state + at, nullptr, out + at);
  }
}

void SensitivitySystem::rates(double time, const double* state, double* out) {
  VariationalSystem::rates(time, state, out);
  if (count_ == 0) return;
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

double SensitivitySystem::cost() const {
  return kernel_.cost() * (count_ == 0 ? 1 : 6 + 0.3 * count_) + 20.0 * count_;
}

}  // namespace trophodyn

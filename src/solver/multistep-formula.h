#pragma once

#include <array>

namespace trophodyn {

constexpr int kHighestOrder = 10;
using StepCoefficients = std::array<double, kHighestOrder + 1>;

// One linear multistep formula in Nordsieck's form.
struct StepFormula {
  // These weights spread a step's correction over the history. The first is 1.
  StepCoefficients weights{};
  // Factors that turn a norm into an estimate of the error. `error` is for this order, and
  // multiplies the norm of the correction. `error_below` is for the order below, and multiplies the
  // norm of the last term of the history. `error_above` is for the order above, and multiplies the
  // norm of the change in the correction.
  double error = 0, error_below = 0, error_above = 0;
};

struct FormulaFamily {
  int top_order;
  std::array<StepFormula, kHighestOrder + 1> orders;
};

const FormulaFamily& adams_formulas();
const FormulaFamily& backward_formulas();

}  // namespace trophodyn

#pragma once

#include <array>

namespace trophodyn {

constexpr int kHighestOrder = 10;
using StepCoefficients = std::array<double, kHighestOrder + 1>;

// One linear multistep formula in Nordsieck's form.
struct StepFormula {
  // Spread a step's correction over the history; the first is 1.
  StepCoefficients weights{};
  // Turn a norm into the error at this order (from the correction), at the one below (from the last
  // term of the history) and at the one above (from the change in the correction).
  double error = 0, error_below = 0, error_above = 0;
};

struct FormulaFamily {
  int top_order;
  std::array<StepFormula, kHighestOrder + 1> orders;
};

const FormulaFamily& adams_formulas();
const FormulaFamily& backward_formulas();

}  // namespace trophodyn

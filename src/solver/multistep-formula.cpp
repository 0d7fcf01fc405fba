// See Hairer, Norsett and Wanner, Solving Ordinary Differential Equations I, section III.6.
#include "solver/multistep-formula.h"

#include <cmath>

#include "core/vector.h"

namespace trophodyn {
namespace {

// The coefficients of (1 + x)(1 + x / 2)...(1 + x / count).
Vector rising_product(int count) {
  Vector coefficients(count + 1, 0);
  coefficients[0] = 1;
  for (int root = 1; root <= count; ++root) {
    for (int k = root; k > 0; --k) coefficients[k] += coefficients[k - 1] / root;
  }
  return coefficients;
}

// The integral from -1 to 0 of x^power times the polynomial.
double last_step_integral(const Vector& coefficients, int power) {
  double total = 0;
  for (const double coefficient : coefficients) {
    total += (power % 2 == 0 ? coefficient : -coefficient) / (power + 1);
    ++power;
  }
  return total;
}

Vector adams_weights(int order) {
  const Vector slope = rising_product(order - 1);
  const double scale = last_step_integral(slope, 0);
  Vector weights{1};
  for (int k = 0; k < order; ++k) weights.push_back(slope[k] / (k + 1) / scale);
  return weights;
}

double adams_constant(int order) {
  return std::abs(last_step_integral(rising_product(order - 1), 1)) / order;
}

double backward_constant(int order) { return 1.0 / (order + 1); }

FormulaFamily make_family(int top_order, Vector (*weights_of)(int), double (*constant_of)(int)) {
  FormulaFamily family{top_order, {}};
  double factorial = 1;
  for (int order = 1; order <= top_order; ++order) {
    factorial *= order;
    const Vector weights = weights_of(order);
    StepFormula& formula = family.orders[order];
    for (int k = 0; k <= order; ++k) formula.weights[k] = weights[k];
    formula.error = constant_of(order) * factorial * weights[order];
    formula.error_below = order > 1 ? constant_of(order - 1) * factorial : 0;
    formula.error_above = constant_of(order + 1) * factorial * weights[order];
  }
  return family;
}

}  // namespace

const FormulaFamily& adams_formulas() {
  static const FormulaFamily family = make_family(kHighestOrder, adams_weights, adams_constant);
  return family;
}

// Those above order 5 are unstable for all but the least oscillatory problems.
const FormulaFamily& backward_formulas() {
  static const FormulaFamily family = make_family(5, rising_product, backward_constant);
  return family;
}

}  // namespace trophodyn

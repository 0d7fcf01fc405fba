#include "run/linear-solution.h"

#include <algorithm>
#include <cfloat>
#include <cstddef>
#include <cstdlib>

#include "core/linear.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "terms/lotka-volterra.h"

namespace trophodyn {
namespace {

// Scales rows and then columns to a largest entry of about 1, so that mixed units do not pass for
// singularity. Returns each species' new unit of biomass.
Vector equilibrate(LotkaVolterra& model) {
  const int size = model.a.rows;
  const auto inverse = [](double largest) { return 1 / binary_unit(largest); };
  Vector rows(size), units(size);
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) rows[i] = std::max(rows[i], std::abs(model.a(i, j)));
  }
  std::transform(rows.begin(), rows.end(), rows.begin(), inverse);
  for (int j = 0; j < size; ++j) {
    model.r[j] *= rows[j];
    for (int i = 0; i < size; ++i) {
      model.a(i, j) *= rows[i];
      units[j] = std::max(units[j], std::abs(model.a(i, j)));
    }
    units[j] = inverse(units[j]);
    for (int i = 0; i < size; ++i) model.a(i, j) *= units[j];
  }
  return units;
}

Vector residual(const LotkaVolterra& model, const Vector& state) {
  Vector rates(state.size());
  multiply(model.a, state.data(), rates.data());
  for (std::size_t i = 0; i < rates.size(); ++i) rates[i] += model.r[i];
  return rates;
}

// Sets to 0 each biomass that is within its own error bound. The bound is a row of the absolute
// inverse of A, times the residual and its rounding error. Each row costs a solve, so only small
// biomasses are checked.
void zero_rounding_errors(const LotkaVolterra& model, double reciprocal_condition, Vector& state) {
  const double rounding = (model.a.rows + 1) * DBL_EPSILON;
  Vector amounts = state;
  for (double& amount : amounts) amount = std::abs(amount);
  const double small = 100 * rounding * sum(amounts) / reciprocal_condition;
  if (!(*std::min_element(amounts.begin(), amounts.end()) < small)) return;
  Vector doubt = residual(model, state);
  const Vector terms = Kernel(as_model(model)).turnover(0, amounts);
  for (int i = 0; i < model.a.rows; ++i) doubt[i] = 2 * std::abs(doubt[i]) + rounding * terms[i];
  const DenseLu by_rows(transposed(model.a));
  for (int j = 0; j < model.a.rows; ++j) {
    if (!(amounts[j] < small)) continue;
    Vector row(state.size());
    row[j] = 1;
    by_rows.solve(row.data());
    for (double& entry : row) entry = std::abs(entry);
    if (amounts[j] <= dot(row, doubt)) state[j] = 0;
  }
}

}  // namespace

Vector linear_solution(const LotkaVolterra& model) {
  LotkaVolterra scaled = model;
  const Vector units = equilibrate(scaled);
  const DenseLu factors(scaled.a);
  const double reciprocal_condition = factors.reciprocal_condition();
  if (!(reciprocal_condition >= 1e-13)) return {};
  Vector losses = scaled.r;
  for (double& rate : losses) rate = -rate;
  Vector state = factors.solve_refined(scaled.a, losses);
  zero_rounding_errors(scaled, reciprocal_condition, state);
  for (std::size_t i = 0; i < state.size(); ++i) state[i] *= units[i];
  return state;
}

}  // namespace trophodyn

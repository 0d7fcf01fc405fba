#include "dynamics/lotka-volterra.h"

#include <cmath>
#include <numeric>
#include <utility>

#include "core/linear.h"

namespace trophodyn {
namespace {

Vector shares_of(Vector values) {
  const double total = sum(values);
  if (total > 0) {
    for (double& value : values) value /= total;
  }
  return values;
}

}  // namespace

LotkaVolterra restrict_to(const LotkaVolterra& model, const std::vector<int>& kept) {
  return {select(model.r, kept), select(model.a, kept), model.replicator};
}

LotkaVolterraKernel::LotkaVolterraKernel(LotkaVolterra model)
    : model_(std::move(model)), biomass_(model_.r.size()) {
  a_.assign(model_.a);
}

double LotkaVolterraKernel::cost() const { return 20 + size() * (1 + 0.04 * size()); }

void LotkaVolterraKernel::evaluate(double* out) {
  if (model_.replicator) biomass_ = shares_of(std::move(biomass_));
  vector_ops().multiply(a_, biomass_.data(), out);
  const double ones[] = {1, 1};
  const double* const terms[] = {out, model_.r.data()};
  vector_ops().combine(2, ones, terms, out, size());
  if (!model_.replicator) return;
  const double mean = std::inner_product(biomass_.begin(), biomass_.end(), out, 0.0);
  for (int i = 0; i < size(); ++i) out[i] -= mean;
}

void LotkaVolterraKernel::rates(double /*time*/, const double* state, double* out) {
  vector_ops().exponentials(state, biomass_.data(), size());
  evaluate(out);
}

void LotkaVolterraKernel::linearise(double time, const double* state) {
  vector_ops().exponentials(state, biomass_.data(), size());
  jacobian_ = growth_slopes(time, biomass_);
  for (int j = 0; j < size(); ++j) {
    for (int i = 0; i < size(); ++i) jacobian_(i, j) *= biomass_[j];
  }
  padded_jacobian_.assign(jacobian_);
}

void LotkaVolterraKernel::jacobian_times(const double* direction, double* out) {
  vector_ops().multiply(padded_jacobian_, direction, out);
}

void LotkaVolterraKernel::jacobian_diagonal(double* out) {
  for (int i = 0; i < size(); ++i) out[i] = jacobian_(i, i);
}

Vector LotkaVolterraKernel::growth(double /*time*/, const Vector& biomass) {
  biomass_ = biomass;
  Vector out(size());
  evaluate(out.data());
  return out;
}

Vector LotkaVolterraKernel::turnover(double /*time*/, const Vector& biomass) {
  const Vector amount = model_.replicator ? shares_of(biomass) : biomass;
  Vector total(size());
  for (int i = 0; i < size(); ++i) total[i] = std::abs(model_.r[i]);
  for (int j = 0; j < size(); ++j) {
    for (int i = 0; i < size(); ++i) total[i] += std::abs(model_.a(i, j)) * amount[j];
  }
  if (!model_.replicator) return total;
  const double mean = dot(amount, total);
  for (double& value : total) value += mean;
  return total;
}

Matrix LotkaVolterraKernel::growth_slopes(double /*time*/, const Vector& biomass) {
  Matrix slopes = model_.a;
  if (!model_.replicator) return slopes;
  const Vector shares = shares_of(biomass);
  Vector payoff(size()), along_shares(size());
  vector_ops().multiply(a_, shares.data(), payoff.data());
  for (int j = 0; j < size(); ++j) {
    double mean_slope = model_.r[j] + payoff[j];
    for (int i = 0; i < size(); ++i) mean_slope += shares[i] * model_.a(i, j);
    for (int i = 0; i < size(); ++i) slopes(i, j) -= mean_slope;
  }
  // From shares to biomasses: scaling all of them together changes nothing.
  multiply(slopes, shares.data(), along_shares.data());
  const double total = sum(biomass);
  for (int j = 0; j < size(); ++j) {
    for (int i = 0; i < size(); ++i) slopes(i, j) = (slopes(i, j) - along_shares[i]) / total;
  }
  return slopes;
}

}  // namespace trophodyn

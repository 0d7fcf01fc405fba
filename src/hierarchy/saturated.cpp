#include "hierarchy/saturated.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/interrupt.h"
#include "core/linear.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "hierarchy/central-path.h"
#include "hierarchy/dissipation.h"
#include "model/kernel.h"
#include "model/model.h"
#include "terms/lotka-volterra.h"

namespace trophodyn {
namespace {

// A sum counts as 0 below this share of the sizes of its terms.
constexpr double kBalanced = 1e-11;
constexpr double kSingular = 1e-13;

// The model as a complementarity problem with entries up to 1 in size. Biomass is unit * x, and
// -(q + M x) has the signs of the growth rates.
struct Problem {
  Matrix m;
  Vector q;
  Vector unit;
};

// Ruiz's equilibration, of rows and columns alike so that M + M' stays semidefinite.
Problem scaled_problem(const LotkaVolterra& model, const Vector& weights) {
  const int size = model.a.rows;
  Problem problem{weighted_losses(model.a, weights), Vector(size), Vector(size, 1)};
  for (int pass = 0; pass < 12; ++pass) {
    Vector factor(size);
    for (int j = 0; j < size; ++j) {
      for (int i = 0; i < size; ++i) {
        factor[i] = std::max(factor[i], std::abs(problem.m(i, j)));
        factor[j] = std::max(factor[j], std::abs(problem.m(i, j)));
      }
    }
    for (double& value : factor) value = value > 0 ? 1 / std::sqrt(value) : 1;
    for (int j = 0; j < size; ++j) {
      problem.unit[j] *= factor[j];
      for (int i = 0; i < size; ++i) problem.m(i, j) = problem.m(i, j) * factor[i] * factor[j];
    }
  }
  double largest = 0;
  for (int i = 0; i < size; ++i) {
    problem.q[i] = -model.r[i] * weights[i] * problem.unit[i];
    largest = std::max(largest, std::abs(problem.q[i]));
  }
  for (int i = 0; i < size && largest > 0; ++i) {
    problem.q[i] /= largest;
    problem.unit[i] *= largest;
  }
  return problem;
}

// q + M x, with exact zeros where its terms cancel.
Vector net_rates(const Matrix& m, const Vector& q, const Vector& x) {
  Kernel kernel(as_model({q, m}));
  Vector rates = kernel.growth(0, x);
  const Vector turnover = kernel.turnover(0, x);
  for (int i = 0; i < m.rows; ++i) {
    if (std::isfinite(rates[i]) && std::abs(rates[i]) <= kBalanced * turnover[i]) rates[i] = 0;
  }
  return rates;
}

// Moves x to the nearest solution of q + M x = 0 among its positive entries, less those that
// vanish on the way. The shifted matrix can be factorised even where M is singular.
Vector polish(const Matrix& m, const Vector& q, Vector x) {
  for (std::vector<int> support = present_species(x); !support.empty();) {
    const LotkaVolterra part = restrict_to({q, m}, support);
    const int size = part.a.rows;
    Matrix shifted = part.a;
    Vector values(size), right(size);
    for (int k = 0; k < size; ++k) {
      shifted(k, k) += 1e-12;
      values[k] = x[support[k]];
      right[k] = -part.r[k];
    }
    values = DenseLu(shifted).refine(part.a, right, std::move(values), 8);
    for (int k = 0; k < size; ++k) x[support[k]] = values[k] > 1e-3 * x[support[k]] ? values[k] : 0;
    std::vector<int> left = present_species(x);
    if (left == support) break;
    support = std::move(left);
  }
  return x;
}

// Turns a near solution into a solution, or returns false. A species can be too rare for the path
// to tell from an absent one, so any that could invade is let in.
bool complete(const Matrix& m, const Vector& q, Vector& x) {
  for (int round = 0; round < 4; ++round) {
    x = polish(m, q, std::move(x));
    const Vector slack = net_rates(m, q, x);
    bool invaded = false;
    for (int i = 0; i < m.rows; ++i) {
      if (x[i] > 0 ? slack[i] == 0 : slack[i] >= 0) continue;
      if (x[i] > 0) return false;
      x[i] = 1e-200;
      invaded = true;
    }
    if (!invaded) return true;
  }
  return false;
}

bool gains_along(const Vector& q, const Vector& x) {
  double gain = 0, terms = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    gain -= q[i] * x[i];
    terms += std::abs(q[i]) * x[i];
  }
  return gain > kBalanced * terms;
}

bool is_isolated(const Problem& problem, const Vector& x) {
  const std::vector<int> support = present_species(x);
  return support.empty() || DenseLu(select(problem.m, support)).reciprocal_condition() > kSingular;
}

// Guesses the limit of the central path from its current point, and returns it only if it checks
// out as a saturated point or as a proof that there is none.
std::optional<SaturatedPoint> try_limit(const Problem& problem, const CentralPath& path) {
  const int size = problem.m.rows;
  const double tau = path.point()[size];
  const bool exists = tau > path.slack()[size];
  Vector x(size);
  for (int i = 0; i < size; ++i) {
    if (path.point()[i] > path.slack()[i]) x[i] = path.point()[i] / (exists ? tau : 1);
  }
  const Vector q = exists ? problem.q : Vector(size);
  if (!complete(problem.m, q, x) || !(exists || gains_along(problem.q, x))) return std::nullopt;

  SaturatedPoint found;
  if (exists) found.status = is_isolated(problem, x) ? Saturation::unique : Saturation::not_unique;
  for (int i = 0; i < size; ++i) found.biomass.push_back(x[i] * problem.unit[i]);
  return found;
}

// In the model's own units a biomass may overflow or underflow.
bool survives_unscaling(const SaturatedPoint& point) {
  for (std::size_t i = 0; i < point.invasion.size(); ++i) {
    const double biomass = point.biomass[i], rate = point.invasion[i];
    if (!std::isfinite(biomass + rate) || (biomass > 0 ? rate != 0 : rate > 0)) return false;
  }
  return true;
}

}  // namespace

SaturatedPoint saturated_point(const LotkaVolterra& model, const Interrupt& interrupt) {
  const std::optional<Vector> weights = dissipation_weights(model.a, interrupt);
  if (!weights) {
    throw Error(
        "The interactions could not be shown to be antisymmetric or dissipative, so the model may "
        "have several saturated points or none. Use `equilibrium(model, initial = )` to find where "
        "one run settles.");
  }
  const Problem problem = scaled_problem(model, *weights);
  CentralPath path(problem.m, problem.q);
  for (int iteration = 0; iteration < 200 && path.step(); ++iteration) {
    interrupt();
    if (path.gap() > 1e-12) continue;
    std::optional<SaturatedPoint> found = try_limit(problem, path);
    if (!found) continue;
    found->weights = *weights;
    if (found->status == Saturation::none) {
      for (int i = 0; i < model.a.rows; ++i) found->biomass[i] *= (*weights)[i];
    } else {
      found->invasion = net_rates(model.a, model.r, found->biomass);
    }
    if (!survives_unscaling(*found)) break;
    return *found;
  }
  throw Error(
      "The saturated point is lost in rounding error. Check `r` and `A` for values many orders of "
      "magnitude apart, or for species that are almost alike.");
}

}  // namespace trophodyn

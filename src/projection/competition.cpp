#include "projection/competition.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/column.h"
#include "core/interrupt.h"
#include "core/linear.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "core/web.h"
#include "hierarchy/dissipation.h"
#include "model/kernel.h"
#include "model/model.h"
#include "projection/projection.h"
#include "solver/integrator.h"
#include "terms/lotka-volterra.h"

namespace trophodyn {
namespace {

enum class Verdict : std::uint8_t { steady, diverged, undecided };

// In units of the capacities and growth rates.
constexpr double kDiverged = 1e8;
constexpr double kStill = 1e-6;
constexpr double kInvading = 1e-5;
constexpr double kHorizon = 1e6;

// With a margin, since kernels of small fractions are often exactly singular.
bool is_definite(const Matrix& kernel) {
  Matrix symmetric = symmetric_part(kernel);
  for (int i = 0; i < kernel.rows; ++i) symmetric(i, i) -= 1e-10;
  return positive_definite(symmetric);
}

Verdict follow(const Competition& model, const Vector& initial, const Interrupt& interrupt) {
  const std::vector<int> present = present_species(initial);
  if (present.empty()) return Verdict::steady;
  Kernel kernel(as_model(as_lotka_volterra(model)), present);
  Vector start;
  for (const int i : present) start.push_back(std::log(initial[i]));
  Integrator integrator({1e-8, Method::automatic, 1e6});
  integrator.start(kernel, 0, start);
  const double horizon = kHorizon / *std::min_element(model.growth.begin(), model.growth.end());
  const double ceiling = std::max(*std::max_element(model.capacity.begin(), model.capacity.end()),
                                  *std::max_element(initial.begin(), initial.end()));
  while (integrator.time() < horizon) {
    const bool stuck = integrator.step(horizon) != StepOutcome::taken;
    bool steady = true;
    for (std::size_t k = 0; k < present.size(); ++k) {
      const double biomass = std::exp(integrator.state()[k]);
      // A late explosion makes the step too short to change the time before the ceiling is reached,
      // so a solver that is stuck is held to a lower ceiling.
      if (biomass > (stuck ? std::sqrt(kDiverged) : kDiverged) * ceiling) return Verdict::diverged;
      const double rate = integrator.slope()[k] / model.growth[present[k]];
      steady = steady && rate < kInvading &&
               std::abs(rate) * biomass < kStill * model.capacity[present[k]];
    }
    if (steady) return Verdict::steady;
    if (stuck) break;
    interrupt();
  }
  return Verdict::undecided;
}

}  // namespace

Competition competition_of(const Web& web, const Interrupt& interrupt) {
  const Vector ones(web.size, 1);
  Competition model{Matrix(web.size, web.size), ones, ones, Vector(web.size, 0.1)};
  for (const Link& link : web.links) model.consumption[link.consumer] = 0;
  for (const Side side : {Side::consumers, Side::resources}) {
    const Projection projection = project(web, side, interrupt);
    const double sign = side == Side::consumers ? 1 : -1;
    const std::vector<int>& species = projection.species;
    for (int j = 0; j < projection.weights.cols; ++j) {
      for (int i = 0; i < projection.weights.rows; ++i) {
        model.kernel(species[i], species[j]) += sign * projection.weights(i, j);
      }
    }
  }
  for (int i = 0; i < web.size; ++i) model.kernel(i, i) = 1;
  return model;
}

LotkaVolterra as_lotka_volterra(const Competition& model) {
  Vector weights = model.growth;
  for (int i = 0; i < model.kernel.rows; ++i) weights[i] /= model.capacity[i];
  return {model.growth, weighted_losses(model.kernel, weights)};
}

double renewability(const Competition& model) {
  const DenseLu factors(model.kernel);
  Vector state = model.capacity;
  factors.solve(state.data());
  const double total = dot(state, model.consumption);
  return std::isfinite(total) && factors.reciprocal_condition() > 1e-12 ? total : kMissing;
}

std::vector<Column> verdict_columns() {
  return {{"verdict", Column::label, {"steady", "diverged", "undecided"}},
          {"definite", Column::flag},
          {"renewability"}};
}

Vector judge(const Competition& model, const Vector& initial, const Interrupt& interrupt) {
  const bool definite = is_definite(model.kernel);
  const Verdict verdict = definite ? Verdict::steady : follow(model, initial, interrupt);
  return {static_cast<double>(verdict), static_cast<double>(definite), renewability(model)};
}

}  // namespace trophodyn

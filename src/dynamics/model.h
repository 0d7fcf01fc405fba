#pragma once

#include <memory>
#include <variant>
#include <vector>

#include "dynamics/flow.h"
#include "dynamics/lotka-volterra.h"

namespace trophodyn {

struct Model {
  std::variant<FlowModel, LotkaVolterra> equations;
  // Each is by species, or empty where the model has none of its own.
  Vector equilibrium;
  Vector initial;
  Vector extinction;

  int size() const;
  bool is_constant(int species) const;
  // The longest period of the forcing that has an effect; 0 if the rates never change with time.
  double longest_period() const;
  // The replicator form is blind to the sum of its state.
  bool is_replicator() const { return lotka_volterra() != nullptr && lotka_volterra()->replicator; }
  // Null for the other kind.
  const FlowModel* flow() const { return std::get_if<FlowModel>(&equations); }
  const LotkaVolterra* lotka_volterra() const { return std::get_if<LotkaVolterra>(&equations); }
};

std::unique_ptr<Kernel> make_kernel(const Model& model);
// The kernel of the species `kept` alone, in that order.
std::unique_ptr<Kernel> make_kernel(const Model& model, const std::vector<int>& kept);

// The positions of the positive biomasses.
std::vector<int> present_species(const Vector& biomass);

// dB/dt, and its derivatives in B. The Jacobian leaves out constant species, which are no
// variables.
Vector derivatives(Kernel& kernel, const Vector& biomass, double time = 0);
Matrix jacobian(const Model& model, Kernel& kernel, const Vector& biomass, double time = 0);

// Each species' net growth as a share of its turnover: 0 at a steady state and for absent species,
// at most 1, and the same in any unit of time or biomass.
Vector imbalance(Kernel& kernel, const Vector& biomass, double time = 0);

}  // namespace trophodyn

#pragma once

#include <memory>
#include <vector>

#include "core/vector.h"
#include "model/equations.h"
#include "model/term.h"

namespace trophodyn {

struct Model : Equations {
  using Equations::Equations;

  // The variables, links and competing pairs must be in place first.
  void add(std::shared_ptr<const Term> term);

  Outline outline() const;
  // The longest period among the terms and the forcing that has an effect. It is infinite for a
  // change that never repeats, and 0 if the rates never change with time.
  double longest_period() const;
  // The variables that take part at a state: those that are positive, and the open ones.
  std::vector<int> active(const Vector& biomass) const;
  // By variable: is it a pool or an auxiliary?
  std::vector<bool> not_alive() const;

  std::vector<std::shared_ptr<const Term>> terms;
  // Each is by species or by variable, or empty where the model has none of its own.
  Vector equilibrium;
  Vector initial;
  Vector extinction;
  // The mass of one individual, by species, in the unit of biomass; NaN where it is not known. Only
  // rewiring and demographic noise read it, so it is often left empty.
  Vector mass;
};

// Adds the terms that every flow model has, with their parameters at the usual values: production,
// losses, competition and feeding, which is Holling's unless another term is given for it.
void add_flow_terms(Model& model, std::shared_ptr<const Term> feeding = nullptr);
// Whether the model has only the terms that add_flow_terms() adds, with Holling's feeding.
bool is_plain_flow_model(const Model& model);

// The positions of the positive biomasses.
std::vector<int> present_species(const Vector& biomass);

}  // namespace trophodyn

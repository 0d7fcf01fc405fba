#pragma once

#include <optional>

#include "ensemble/recipe.h"

namespace trophodyn {

// Gives a measure a member's model: its own, or else its web parameterised at a steady state.
class ModelSource {
 public:
  // Reads the measure's setting `parameterise`, which parameterise_settings() makes in R.
  explicit ModelSource(const Settings& measure);

  // Valid until the next call, and while the member lives. Like parameterise() in R, it drops a
  // web's species that have no link.
  const Model& model_of(const Member& member, const Interrupt& interrupt);
  // That model's Jacobian at the state which equilibrium() gives in R. Throws if there is none.
  Matrix steady_jacobian(const Member& member, const Interrupt& interrupt);

 private:
  bool customised_, damp_loops_;
  double efficiency_, self_limitation_, saturation_, hill_, basal_fill_;
  std::optional<Model> model_;
};

}  // namespace trophodyn

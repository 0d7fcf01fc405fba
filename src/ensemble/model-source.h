#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/interrupt.h"
#include "core/settings.h"
#include "ensemble/recipe.h"
#include "experiment/recovery.h"
#include "model/model.h"
#include "run/scenario.h"

namespace trophodyn {

// Gives a measure the model of a member (see recipe.h). That is the model that R has built for the
// measure, if there is one; or else the member's own; or else a model built here from the member's
// web.
class ModelSource {
 public:
  // Reads the measure's settings that survey_plan() adds in R.
  explicit ModelSource(const Settings& measure);

  // Valid until the next call, and while the member lives. Like the constructors in R, it drops a
  // web's species that have no link.
  const Model& model_of(const Member& member, const Interrupt& interrupt);
  // Null if the measure has no events.
  const Scenario* scenario_of(const Member& member) const;
  // The Jacobian of model_of(), at the state which equilibrium() gives in R. Throws if there is
  // none.
  SteadyJacobian steady_jacobian(const Member& member, const Interrupt& interrupt);

 private:
  const Subject* subject_of(const Member& member) const;

  int subject_;  // this measure's place in a member's subjects, or -1
  std::string constructor_;
  std::vector<Settings> variants_;
  std::optional<Model> model_;
};

}  // namespace trophodyn

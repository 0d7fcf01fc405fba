#pragma once

#include <vector>

#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "model/model.h"
#include "run/run-settings.h"
#include "run/runner.h"
#include "solver/stepper.h"
#include "terms/control.h"

namespace trophodyn {

struct Run : RunReport {
  double end_time = 0;
  Vector final_biomass;
  bool sliding = false;  // it ended on the threshold of a condition

  // Time by variable; only the first `reached` rows are filled. An absent species is -infinity.
  int reached = 0;
  Matrix log_biomass;
  Matrix integrals;  // of biomass since the start, if asked for
  Matrix catches;    // likewise
  Matrix itemised;   // those catches, as terms itemise them
  SolverCounts counts;
  std::vector<Decisions> decisions;  // by control rule
};

// Throws if it cannot go on because a formula gives no number.
Run simulate(const Model& model, const RunSettings& settings, const Interrupt& interrupt);
// Fills in how a run ended.
void record_end(Runner& runner, Run& run);

}  // namespace trophodyn

// Runs of one web that differ only in their rates and starts, worked out side by side in the lanes
// of a vector register.
//
// Each run has a Runner, which carries out its events. Between events the vector code moves the run
// on, if its model is Holling's feeding with logistic growth and fixed rates. Where a species nears
// its threshold, or anything else is unusual, the Runner takes over and finishes that run alone.
#pragma once

#include <optional>
#include <vector>

#include "core/interrupt.h"
#include "model/model.h"
#include "run/run-settings.h"
#include "run/simulate.h"

namespace trophodyn {

// The runs that simulate() would give, to within the solver's tolerance. No run depends on the
// others. A run that would not gain from the lanes, or that would throw, is left empty for the
// caller to make with simulate().
std::vector<std::optional<Run>> simulate_abreast(const std::vector<const Model*>& models,
                                                 const std::vector<RunSettings>& settings,
                                                 const Interrupt& interrupt);

}  // namespace trophodyn

// Whether a run shows where a model ends up, judged on the model's own time scales.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "core/interrupt.h"
#include "core/vector.h"
#include "model/model.h"
#include "run/run-settings.h"
#include "run/runner.h"
#include "run/simulate.h"

namespace trophodyn {

enum class Rest : std::uint8_t {
  moving,
  holding,   // at a steady state that is stable or neutral
  unstable,  // at a steady state that any displacement would leave, or a part of the web is
  unjudged   // at a steady state of too many species for their eigenvalues to be worth the wait
};

// Whether some biomasses are steady to within `tolerance`, as imbalance() measures it, and what
// follows if they are. Absent species are left out.
Rest judge_rest(const Model& model, const Vector& biomass, double tolerance, double time = 0);

// What judge_rest() says of each model's own equilibrium, worked out for several models at a time.
// A verdict is left empty if the model has no equilibrium, is large, or is close to neutral.
std::vector<std::optional<Rest>> judge_equilibria(const std::vector<const Model*>& models,
                                                  double tolerance, const Interrupt& interrupt);

// Moves each species that can change by up to 1%, in a direction that only `variant` decides.
void displace(const Model& model, Vector& biomass, int variant = 1);

// Whether every species is at rest, or keeps within one band, over the second half of a run.
bool seems_settled(const Model& model, const Vector& times, const Run& run);

// A state that a run has reached, and from which it can go on.
struct Outcome {
  Vector biomass;
  double time = 0;
  bool settled = false;
  RunStatus status = RunStatus::completed;
  Vector mean = {};  // over the last span, unless it came to rest or had a fixed duration

  // The biomass that stands for a species, also in a cycle.
  double typical(int species) const {
    return mean.empty() || biomass[species] == 0 ? biomass[species] : mean[species];
  }
};

// Whether an outcome is a steady state, and not a cycle or a transient.
bool is_resting(const Model& model, const Outcome& outcome);

// Sets to 0 any species that is known to be lost, though still above its threshold. A Cull may be
// an empty function.
using Cull = std::function<void(Vector& biomass, double time)>;

// Runs on from `start` for `duration` or, if that is not positive, until the survivors are known:
// the model is at a steady state that it will keep, or its motion has stopped changing. A start on
// an unstable steady state is displaced. The thresholds, control and rewiring are taken from
// `settings`.
Outcome run_to_outcome(const Model& model, RunSettings settings, const Outcome& start,
                       double duration, const Cull& cull, const Interrupt& interrupt);

}  // namespace trophodyn

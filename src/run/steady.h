#pragma once

#include <array>
#include <cstdint>

#include "core/interrupt.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "model/model.h"
#include "run/run-settings.h"

namespace trophodyn {

// A state that is given, rather than searched for, counts as steady up to this imbalance().
constexpr double kLargestImbalance = 1e-6;

// Newton's method in log biomass, on the species present. On success every imbalance() is below
// 1e-11; on failure `biomass` is wherever the search stopped.
bool refine_steady_state(const Model& model, Vector& biomass, const Interrupt& interrupt,
                         double time = 0);

// The state with its inner variables (see model/variable.h), such as ages, at the values that would
// be steady if all other variables were held fixed. If there are no such values, the state is
// returned unchanged.
Vector with_steady_inner(Model model, const Vector& state, double time, const Interrupt& interrupt);

// Moves nearly steady biomasses onto a steady state within 1% of them, if there is one.
bool polish_nearby(const Model& model, Vector& biomass, const Interrupt& interrupt);

enum class Settling : std::uint8_t {
  settled,    // the run ends at `biomass`
  circling,   // it keeps moving; `biomass` is the steady state found from its time average
  unsettled,  // it keeps moving, and no steady state was found
  diverged,
  threshold,  // it rests on the threshold of a condition, where the rates jump
  // The rest come only from choose_steady_state().
  known,       // without a search
  forced,      // the rates change with time
  unsearched,  // a search was needed, and not allowed
  singular,    // r + A B = 0 has no unique solution,
  infeasible,  // or one that is not positive,
  inexact      // or one that rounding has spoilt
};

inline constexpr std::array kSettlingNames{"settled",   "circling",   "unsettled", "diverged",
                                           "threshold", "known",      "forced",    "unsearched",
                                           "singular",  "infeasible", "inexact"};

struct SteadySearch {
  Settling outcome;
  Vector biomass;

  bool found() const {
    return outcome == Settling::settled || outcome == Settling::circling ||
           outcome == Settling::known;
  }
};

// Simulates for longer and longer, and polishes the state once it is nearly steady. The settings'
// times and events are not used.
SteadySearch find_steady_state(const Model& model, RunSettings settings,
                               const Interrupt& interrupt);

// The state that stands for a model. With `initial`, it is searched for from there. Otherwise it is
// the one that the model was built at, unless its parameters have since been edited; or the
// interior point of a Lotka-Volterra model; or else it is searched for from the model's own start.
// The kernel is the whole model's.
SteadySearch choose_steady_state(const Model& model, Kernel& kernel, const Vector& initial,
                                 bool may_search, const Interrupt& interrupt);

}  // namespace trophodyn

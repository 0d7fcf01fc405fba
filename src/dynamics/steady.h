#pragma once

#include <cstdint>

#include "dynamics/simulate.h"

namespace trophodyn {

// Newton's method in log biomass, on the species present. On success every imbalance() is below
// 1e-11; on failure `biomass` is wherever the search stopped.
bool refine_steady_state(const Model& model, Vector& biomass, const Interrupt& interrupt);

// Moves nearly steady biomasses onto a steady state within 1% of them, if there is one.
bool polish_nearby(const Model& model, Vector& biomass, const Interrupt& interrupt);

enum class Settling : std::uint8_t {
  settled,    // the run ends at `biomass`
  circling,   // it keeps moving; `biomass` is the steady state found from its time average
  unsettled,  // it keeps moving, and no steady state was found
  diverged
};

struct SteadySearch {
  Settling outcome;
  Vector biomass;
};

// Simulates for longer and longer, and polishes the state once it is nearly steady. The settings'
// times and events are not used.
SteadySearch find_steady_state(const Model& model, RunSettings settings,
                               const Interrupt& interrupt);

}  // namespace trophodyn

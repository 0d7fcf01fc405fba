// A community that is built up by invaders, one after another, from the species of a model.
#pragma once

#include <vector>

#include "core/interrupt.h"
#include "core/random.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/model.h"
#include "run/run-settings.h"
#include "run/settle.h"

namespace trophodyn {

struct Arrival {
  int species;
  double growth;  // per unit of biomass, as it arrived
  bool established, settled;
  Vector biomass;  // by species, afterwards
};

struct Assembly {
  Vector start;  // by species, before the first arrival
  std::vector<Arrival> arrivals;
  Outcome end;
  bool closed = false;  // at the end, no absent species could invade
};

// The plan is from assembly_plan() in R. The settings' start is each species' usual biomass. The
// assembly ends early if no absent species can invade, or if a run diverges or fails.
Assembly assemble(const Model& pool, const RunSettings& settings, const Settings& plan,
                  Random& random, const Interrupt& interrupt);

}  // namespace trophodyn

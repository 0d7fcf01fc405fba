// The balance from the top down, in which each consumer eats just enough to cover its own losses
// and what is eaten of it. With metabolic losses this is the method of fluxweb (Gauzens et al.
// 2019), and with death rates that of soil food webs (Hunt et al. 1987).
#pragma once

#include <vector>

#include "balance/budget.h"
#include "core/interrupt.h"
#include "core/settings.h"
#include "core/vector.h"

namespace trophodyn {

struct Demand {
  // The weights of its links are preferences or shares of what is eaten. It has the catches and
  // any exports, and in `assimilated` the share of each link's flow that is not egested.
  Budget given;
  bool by_biomass = false;  // are the weights preferences, to be multiplied by the biomasses?
  bool damp_loops = true;
  // The rest are by compartment.
  Vector guessed;                // not 0 where the biomass is a guess, which must set no diet
  Vector metabolism, mortality;  // respiration and death, per unit biomass
  Vector production_efficiency;  // the share of what is assimilated that is not respired at once
  Vector imported;               // the share of the diet that comes from outside
  std::vector<Passage> fates;
};

Demand read_demand(const Settings& settings);

struct DemandBalance {
  Budget budget;
  std::vector<int> looping;  // the species of a loop that eats more than it yields, if not damped
  Vector damping;            // by link: the factor on its weight
  Vector lacking;            // as from close_detritus(); it has been added to the imports
};

// Every species must have a path from a basal one.
DemandBalance solve_demand(const Demand& inputs, const Interrupt& interrupt);

}  // namespace trophodyn

#define TROPHODYN_LANES 4
#include "run/lanes-legs.h"
#include "run/leg.h"

const trophodyn::LegSolver trophodyn::kAvx2Legs = solve_legs;

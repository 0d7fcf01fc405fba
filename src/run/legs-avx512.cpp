#define TROPHODYN_LANES 8
#include "run/lanes-legs.h"
#include "run/leg.h"

const trophodyn::LegSolver trophodyn::kAvx512Legs = solve_legs;

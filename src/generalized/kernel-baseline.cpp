#define TROPHODYN_LANES 2
#include "generalized/kernel.h"
#include "generalized/lanes-routh.h"

const trophodyn::RouthKernel trophodyn::kBaselineRouth = routh_verdicts;

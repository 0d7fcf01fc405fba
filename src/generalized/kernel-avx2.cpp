#define TROPHODYN_LANES 4
#include "generalized/kernel.h"
#include "generalized/lanes-routh.h"

const trophodyn::RouthKernel trophodyn::kAvx2Routh = routh_verdicts;

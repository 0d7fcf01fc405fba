#define TROPHODYN_LANES 8
#include "generalized/kernel.h"
#include "generalized/lanes-routh.h"

const trophodyn::RouthKernel trophodyn::kAvx512Routh = routh_verdicts;

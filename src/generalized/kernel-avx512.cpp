#define TROPHODYN_LANES 8
#include "generalized/lanes-routh.h"

const trophodyn::RouthKernel trophodyn::kAvx512Routh = routh_verdicts;

#define TROPHODYN_LANES 2
#include "dynamics/lanes-matrix.h"

const trophodyn::VectorOps trophodyn::kBaselineOps = kLaneOps;

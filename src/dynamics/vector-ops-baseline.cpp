#define TROPHODYN_LANES 2
#include "dynamics/lanes-matrix.h"
#include "dynamics/vector-ops.h"

const trophodyn::VectorOps trophodyn::kBaselineOps = kLaneOps;

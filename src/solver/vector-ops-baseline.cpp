#define TROPHODYN_LANES 2
#include "solver/lanes-matrix.h"
#include "solver/vector-ops.h"

const trophodyn::VectorOps trophodyn::kBaselineOps = kLaneOps;

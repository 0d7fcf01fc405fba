#define TROPHODYN_LANES 4
#include "solver/lanes-matrix.h"
#include "solver/vector-ops.h"

const trophodyn::VectorOps trophodyn::kAvx2Ops = kLaneOps;

#define TROPHODYN_LANES 4
#include "dynamics/lanes-matrix.h"
#include "dynamics/vector-ops.h"

const trophodyn::VectorOps trophodyn::kAvx2Ops = kLaneOps;

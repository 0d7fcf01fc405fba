#define TROPHODYN_LANES 8
#include "dynamics/lanes-matrix.h"
#include "dynamics/vector-ops.h"

const trophodyn::VectorOps trophodyn::kAvx512Ops = kLaneOps;

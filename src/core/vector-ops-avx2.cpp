#define TROPHODYN_LANES 4
#include "core/lanes-matrix.h"
#include "core/vector-ops.h"

const trophodyn::VectorOps trophodyn::kAvx2Ops = kLaneOps;

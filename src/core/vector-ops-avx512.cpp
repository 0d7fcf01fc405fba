#define TROPHODYN_LANES 8
#include "core/lanes-matrix.h"
#include "core/vector-ops.h"

const trophodyn::VectorOps trophodyn::kAvx512Ops = kLaneOps;

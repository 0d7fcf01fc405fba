#define TROPHODYN_LANES 2
#include "core/lanes-matrix.h"
#include "core/vector-ops.h"

const trophodyn::VectorOps trophodyn::kBaselineOps = kLaneOps;

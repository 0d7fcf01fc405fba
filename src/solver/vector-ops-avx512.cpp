#define TROPHODYN_LANES 8
#include "solver/lanes-matrix.h"
#include "solver/vector-ops.h"

const trophodyn::VectorOps trophodyn::kAvx512Ops = kLaneOps;

#define TROPHODYN_LANES 4
#include "dynamics/lanes-matrix.h"

const trophodyn::VectorOps trophodyn::kAvx2Ops = kLaneOps;

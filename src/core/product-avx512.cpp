#define TROPHODYN_LANES 8
#include "core/lanes-product.h"

const trophodyn::ProductKernel trophodyn::kAvx512Product = lane_product;

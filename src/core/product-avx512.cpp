#define TROPHODYN_LANES 8
#include "core/lanes-product.h"
#include "core/product.h"

const trophodyn::ProductKernel trophodyn::kAvx512Product = lane_product;

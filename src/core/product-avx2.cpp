#define TROPHODYN_LANES 4
#include "core/lanes-product.h"
#include "core/product.h"

const trophodyn::ProductKernel trophodyn::kAvx2Product = lane_product;

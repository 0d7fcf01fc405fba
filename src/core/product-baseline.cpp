#define TROPHODYN_LANES 2
#include "core/lanes-product.h"
#include "core/product.h"

const trophodyn::ProductKernel trophodyn::kBaselineProduct = lane_product;

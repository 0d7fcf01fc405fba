#define TROPHODYN_LANES 8
#include "stability/kernel.h"
#include "stability/lanes-qr.h"

const trophodyn::QrKernel trophodyn::kAvx512Qr = leading_real_parts;

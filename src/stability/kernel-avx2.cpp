#define TROPHODYN_LANES 4
#include "stability/kernel.h"
#include "stability/lanes-qr.h"

const trophodyn::QrKernel trophodyn::kAvx2Qr = leading_real_parts;

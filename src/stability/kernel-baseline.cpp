#define TROPHODYN_LANES 2
#include "stability/kernel.h"
#include "stability/lanes-qr.h"

const trophodyn::QrKernel trophodyn::kBaselineQr = leading_real_parts;

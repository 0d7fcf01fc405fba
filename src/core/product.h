// The product of two matrices, compiled for each instruction set. Without compiler flags, Eigen's
// product uses only the baseline instructions.
#pragma once

#include "core/matrix.h"

namespace trophodyn {

// `out` has the shape of the product, and holds zeros.
using ProductKernel = void (*)(const Matrix& left, const Matrix& right, Matrix& out);

extern const ProductKernel kBaselineProduct, kAvx2Product, kAvx512Product;

}  // namespace trophodyn

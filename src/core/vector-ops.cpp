#include "core/vector-ops.h"

#include <algorithm>
#include <cstddef>

#include "core/instruction-set.h"

namespace trophodyn {

void PaddedMatrix::assign(const double* cells, int rows, int cols) {
  rows_ = rows;
  cols_ = cols;
  const std::size_t count = static_cast<std::size_t>(stride()) * padded(cols_);
  std::fill_n(values_.reserve(count), count, 0.0);
  for (int j = 0; j < cols_; ++j) {
    std::copy_n(cells + static_cast<std::size_t>(j) * rows_, rows_, column(j));
  }
}

const VectorOps& vector_ops() { return copy_in_use(kBaselineOps, kAvx2Ops, kAvx512Ops); }

}  // namespace trophodyn

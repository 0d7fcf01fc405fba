#pragma once

#include <complex>
#include <vector>

#include "core/matrix.h"
#include "core/vector.h"

namespace trophodyn {

using Eigenvalues = std::vector<std::complex<double>>;

// Appends the eigenvalues of a balanced, finite, square matrix. Returns false, having appended only
// some, if the iteration stalls. It stops early once it has a real part above `enough`.
bool append_eigenvalues(const Matrix& matrix, Eigenvalues& values, double enough = kInfinity);

}  // namespace trophodyn

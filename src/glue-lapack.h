// Large single matrices go to R's LAPACK, which may be tuned to the machine. LAPACK is not known to
// be safe on other threads, so only R's own thread may call these functions.
#pragma once

#include <memory>

#include "core/matrix.h"
#include "solver/linear-solver.h"
#include "stability/qr.h"

namespace trophodyn {

// Appends the eigenvalues of one block. It can be passed as a BlockSolver (stability/spectrum.h).
bool solve_block_in_r(const Matrix& block, Eigenvalues& values, double enough);

// An exact solver, which for a large matrix is LAPACK's.
std::unique_ptr<LinearSolver> solver_in_r(int size);

}  // namespace trophodyn

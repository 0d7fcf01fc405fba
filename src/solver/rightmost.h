// The eigenvalues with the largest real parts, of a matrix too large for the QR algorithm.
//
// Plain Arnoldi iteration finds the eigenvalues that are largest in size. In a stiff web those are
// fast and harmless, and the rightmost is hidden among the slow ones. So the iteration is on the
// inverse of (shift - matrix), which brings out the eigenvalues near the shift:
//
// 1. A ladder of real shifts, from the fastest rate down to the slowest, gives rough estimates of
//    the eigenvalues of every size, each with an error.
// 2. While some estimate might lie to the right of those found, a shift is placed beside it, which
//    either finds its eigenvalue or moves it out of the way.
#pragma once

#include "core/interrupt.h"
#include "solver/block-matrix.h"
#include "stability/qr.h"
#include "stability/spectrum.h"

namespace trophodyn {

struct Rightmost {
  // By falling real part; empty if a linear solve failed. A repeated eigenvalue may be listed once.
  Eigenvalues values;
  StabilityClass verdict = StabilityClass::neutral;
  // How far to the right of the last of the values another might lie. It is 0 if none can.
  double doubt = 0;
};

// Finds at least `count` eigenvalues. `slowest` is a rate below which few eigenvalues are expected.
Rightmost rightmost_eigenvalues(BlockMatrix& matrix, int count, double slowest,
                                const Interrupt& interrupt);

}  // namespace trophodyn

// Steady states and stability of a web whose Jacobian is too large to hold.
#pragma once

#include "core/interrupt.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "solver/rightmost.h"

namespace trophodyn {

// Above this many variables, iteration is tried before any dense matrix.
constexpr int kLargeWeb = 500;

// Newton's step in log biomass; empty if the iteration falls short.
Vector iterated_newton_step(Kernel& kernel, double time, const Vector& biomass);

// The eigenvalues with the largest real parts, at a steady state in which every closed population
// of the kernel is present.
Rightmost rightmost_eigenvalues(Kernel& kernel, double time, const Vector& biomass, int count,
                                const Interrupt& interrupt);

}  // namespace trophodyn

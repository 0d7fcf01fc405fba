// Lotka-Volterra dynamics whose kernel is the difference of a web's two projections.
#pragma once

#include <vector>

#include "core/column.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "core/web.h"
#include "terms/lotka-volterra.h"

namespace trophodyn {

// dN/dt = growth N (1 - kernel N / capacity), with a unit diagonal in the kernel.
struct Competition {
  Matrix kernel;
  Vector growth;
  Vector capacity;
  // Of the external resource.
  Vector consumption;
};

// With the paper's parameters: growth and capacity 1, and consumption 0.1 for basal species.
Competition competition_of(const Web& web, const Interrupt& interrupt);

LotkaVolterra as_lotka_volterra(const Competition& model);

// consumption' kernel^-1 capacity; kMissing if the kernel is singular.
double renewability(const Competition& model);

// A value for each of the columns: the verdict on a run from `initial`, and what bears on it.
std::vector<Column> verdict_columns();
Vector judge(const Competition& model, const Vector& initial, const Interrupt& interrupt);

}  // namespace trophodyn

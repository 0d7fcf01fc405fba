// The projections of Palamara, Zlatic and Caldarelli (2011).
#pragma once

#include <cstdint>
#include <vector>

#include "core/column.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "core/web.h"

namespace trophodyn {

enum class Side : std::uint8_t { consumers, resources };

// The consumers, joined by the resources they share; or the resources, by their consumers.
struct Projection {
  std::vector<int> species;
  // Rows and columns are positions in `species`. A weight is the number of partners that two
  // species share, divided by the number of species on the other side. The diagonal is 0.
  Matrix weights;
};

Projection project(const Web& web, Side side, const Interrupt& interrupt);

// A value for each of the columns, kMissing where a denominator is 0.
std::vector<Column> projection_columns();
Vector projection_metrics(const Projection& projection, const Interrupt& interrupt);

}  // namespace trophodyn

#pragma once

#include <vector>

#include "core/vector.h"
#include "model/model.h"

namespace trophodyn {

// How fast each of some species can grow from a state, per unit biomass: when it is rare, or when
// its food doubles, whichever gives more.
Vector fastest_growth(const Model& model, const Vector& biomass, const std::vector<int>& species,
                      double time);

}  // namespace trophodyn

#pragma once

#include <vector>

#include "core/vector.h"
#include "model/model.h"

namespace trophodyn {

// How fast each of `species` can grow from a state, per unit biomass. That is the larger of its
// growth when it is made rare and its growth when its food is doubled. An open species gets 0.
Vector fastest_growth(const Model& model, const Vector& biomass, const std::vector<int>& species,
                      double time);

}  // namespace trophodyn

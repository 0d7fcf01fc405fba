#pragma once

#include "core/vector.h"
#include "generalized/model.h"
#include "model/model.h"

namespace trophodyn {

// The generalized model of a steady state, whose Jacobian is similar to the model's own. It has the
// species that are present, in their order.
GeneralizedModel generalise(const Model& model, const Vector& biomass);

}  // namespace trophodyn

#pragma once

#include <optional>
#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "model/model.h"

namespace trophodyn {

// Growth per unit biomass is r + A B, with A(i, j) the effect of j on i. In the replicator form B
// is divided by its sum, and the mean growth so weighted is subtracted from every species'.
struct LotkaVolterra {
  Vector r;
  Matrix a;
  bool replicator = false;
};

LotkaVolterra restrict_to(const LotkaVolterra& system, const std::vector<int>& kept);

// The model with this one term, and back. The second gives nothing if it has any other.
Model as_model(LotkaVolterra system);
std::optional<LotkaVolterra> as_lotka_volterra(const Model& model);

// The matrix of a Lotka-Volterra model, which may have further terms; empty for any other model.
Matrix interactions(const Model& model);
void set_interactions(Model& model, Matrix a);

}  // namespace trophodyn

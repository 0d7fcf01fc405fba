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

// as_model() makes a model with this one term. as_lotka_volterra() does the reverse, and gives
// nothing if the model has any other term.
Model as_model(LotkaVolterra system);
std::optional<LotkaVolterra> as_lotka_volterra(const Model& model);

// Adds the term, with `r` and `A` at 0.
void add_lotka_volterra_term(Model& model);

}  // namespace trophodyn

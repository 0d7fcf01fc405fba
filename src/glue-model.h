#pragma once

#include <Rcpp/Lightest>
#include <vector>

#include "core/vector.h"
#include "model/model.h"
#include "run/run-settings.h"
#include "run/scenario.h"
#include "solver/integrator.h"
#include "solver/rightmost.h"
#include "terms/lotka-volterra.h"

namespace trophodyn {

// The list from check_model() in R, which model_from_core() turns back into a model.
Model read_model(const Rcpp::List& model);
std::vector<Model> read_models(const Rcpp::List& models);
// Reads only the r, A and replicator flag of a Lotka-Volterra model.
LotkaVolterra read_lotka_volterra(const Rcpp::List& model);
Rcpp::List write_model(const Model& model);

// R works with the values of a model's variables. The core works with their levels, which are never
// negative; see model/variable.h. These functions convert one state, or several that lie one after
// another. NaN stays NaN.
Vector to_levels(const Model& model, Vector values);
Vector to_values(const Model& model, Vector levels);

// The fields of solver_control().
SolverControl read_control(const Rcpp::List& control);

// The model's default settings, overridden by whichever of `initial`, `times`, `extinction`,
// `divergence` and the fields of solver_control() the request has.
RunSettings read_run(const Model& model, const Rcpp::List& request);

// A list of `class`, `eigenvalues` and `doubt`.
Rcpp::List write_rightmost(const Rightmost& found);

// The request's `scenario`, which may be absent.
Scenario read_scenario(const Rcpp::List& request, int size);

}  // namespace trophodyn

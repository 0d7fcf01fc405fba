#pragma once

#include "dynamics/simulate.h"
#include "glue.h"

namespace trophodyn {

// The list from check_model() in R, which model_from_core() turns back into a model.
Model read_model(const Rcpp::List& model);
std::vector<Model> read_models(const Rcpp::List& models);
Rcpp::List write_model(const Model& model);

// The model's defaults, but for whichever of `initial`, `times`, `extinction`, `divergence` and the
// fields of solver_control() the request has.
RunSettings read_run(const Model& model, const Rcpp::List& request);

}  // namespace trophodyn

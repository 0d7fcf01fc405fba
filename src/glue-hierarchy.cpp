#include <Rcpp/Lightest>

#include "glue-model.h"
#include "glue-parallel.h"
#include "hierarchy/saturated.h"

using namespace trophodyn;
using Rcpp::_;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_saturated_point(const Rcpp::List& model) {
  const SaturatedPoint point = saturated_point(read_lotka_volterra(model), r_interrupt());
  return Rcpp::List::create(_["status"] = kSaturationNames[static_cast<int>(point.status)],
                            _["biomass"] = point.biomass, _["invasion"] = point.invasion,
                            _["weights"] = point.weights);
}

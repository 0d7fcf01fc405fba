#include "glue.h"
#include "stability/spectrum.h"

using namespace trophodyn;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_spectrum(SEXP jacobian) {
  const Matrix matrix = read_matrix(jacobian);
  const Eigenvalues values = eigenvalues(matrix);
  const double leading = values.front().real();
  return Rcpp::List::create(Rcpp::_["class"] = class_name(classify(leading, largest_entry(matrix))),
                            Rcpp::_["leading"] = leading, Rcpp::_["eigenvalues"] = values,
                            Rcpp::_["reactivity"] = reactivity(matrix));
}

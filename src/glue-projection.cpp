#include <Rcpp/Lightest>

#include "core/matrix.h"
#include "glue-parallel.h"
#include "glue.h"
#include "projection/competition.h"
#include "projection/projection.h"

using namespace trophodyn;

namespace {

Projection project_web(const Rcpp::List& web, bool consumers) {
  return project(read_web(web), consumers ? Side::consumers : Side::resources, r_interrupt());
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_projection(const Rcpp::List& web, bool consumers) {
  return write_matrix(project_web(web, consumers).weights);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_projection_metrics(const Rcpp::List& web, bool consumers) {
  return write_row(projection_columns(),
                   projection_metrics(project_web(web, consumers), r_interrupt()));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_competition_kernel(const Rcpp::List& web) {
  return write_matrix(competition_of(read_web(web), r_interrupt()).kernel);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_competition_verdict(const Rcpp::List& parts) {
  follow_simd_option();
  const Matrix kernel = read_matrix(field(parts, "kernel"));
  const int size = kernel.rows;
  require_intact(size > 0 && kernel.cols == size, "A");
  const Competition model{kernel, read_vector(parts, "growth", size),
                          read_vector(parts, "capacity", size),
                          read_vector(parts, "consumption", size)};
  return write_row(verdict_columns(),
                   judge(model, read_vector(parts, "initial", size), r_interrupt()));
}

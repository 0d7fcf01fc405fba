#include <Rcpp/Lightest>
#include <vector>

#include "core/random.h"
#include "core/vector.h"
#include "glue.h"
#include "seasonal/null-webs.h"

using namespace trophodyn;

// The cell of each link, from 1, in one draw.
// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_null_web(const Rcpp::List& web, int null, int seed, int replicate,
                              int season) {
  TwoLevelWeb core{static_cast<int>(read_number(web, "prey")),
                   static_cast<int>(read_number(web, "predators")),
                   {},
                   {}};
  core.cells = read_indices(web, "cells", core.prey * core.predators);
  const Vector shared = read_vector(web, "shared", static_cast<int>(core.cells.size()));
  core.shared.assign(shared.begin(), shared.end());
  Random random(seed, replicate, 4 * season + null);
  return from_one(draw_null_web(core, static_cast<NullModel>(null - 1), random));
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_lattice_shift(int size, int seed, int replicate) {
  Random random(seed, replicate);
  Vector shift(size);
  for (double& value : shift) value = random.uniform();
  return shift;
}

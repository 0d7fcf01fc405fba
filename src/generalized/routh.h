#pragma once

#include <cstddef>

#include "core/vector.h"
#include "generalized/grid.h"
#include "generalized/kernel.h"
#include "generalized/model.h"

namespace trophodyn {

// Can one set of polynomials serve all the points of a line? With many producers the coefficients
// vary too much along the line for one error bound, and each point needs polynomials of its own.
bool shares_polynomials(const GeneralizedModel& model);

// Prepares the jobs of Routh's test for one model and grid. The Jacobian is linear in each
// exponent, and production enters only the diagonal cells of the producers; so along a line, the
// characteristic polynomial is also a polynomial in the production exponent. Its degree in that
// exponent is the number of producers.
class RouthPlan {
 public:
  // `model` is left with other exponents.
  void set_model(GeneralizedModel& model, const ExponentGrid& grid);
  // How many points of a line one job should take.
  int points_per_job() const { return points_per_job_; }
  void set_points(const ExponentGrid& grid, std::size_t first, int count);
  // Lanes beyond `count` repeat the last line.
  const PolynomialJob& job(const ExponentGrid& grid, std::size_t first_line, int count);
  std::size_t scratch_size() const;

 private:
  void extend_similarity();

  int producers_ = 0;
  int points_per_job_ = 1;
  Vector base_, by_feeding_, by_mortality_, by_production_, root_turnover_;
  Vector nodes_, residual_weights_, similarity_, points_, weights_;
  PolynomialJob job_{};
};

}  // namespace trophodyn

#include "experiment/press.h"

#include "core/error.h"
#include "core/linear.h"

namespace trophodyn {

void require_invertible(const Matrix& jacobian, const Eigenvalues& spectrum) {
  const double zero = kNeutralBand * largest_entry(jacobian);
  for (const std::complex<double>& value : spectrum) {
    require(std::abs(value) > zero,
            "The Jacobian has a zero eigenvalue, so a press leads to no nearby steady state. "
            "Self-limitation of consumers usually removes it.");
  }
}

Matrix press_responses(const Matrix& jacobian) {
  require_invertible(jacobian, eigenvalues(jacobian));
  Matrix responses = DenseLu(jacobian).inverse();
  for (double& value : responses.values) value = 0 - value;
  return responses;
}

}  // namespace trophodyn

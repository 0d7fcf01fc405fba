#pragma once

#include <complex>
#include <vector>

#include "core/matrix.h"

namespace trophodyn {

using Eigenvalues = std::vector<std::complex<double>>;

enum class StabilityClass { stable, neutral, unstable };

// A leading real part within this share of the largest Jacobian entry counts as zero.
constexpr double kNeutralBand = 1e-12;

StabilityClass classify(double leading, double largest_entry);
const char* class_name(StabilityClass verdict);
double largest_entry(const Matrix& matrix);

// A matrix as its irreducible diagonal blocks, each balanced: together they have its eigenvalues,
// and less to lose to rounding.
struct BalancedForm {
  // Throws unless the matrix is square and finite.
  explicit BalancedForm(const Matrix& matrix);

  int size;
  double largest_entry;  // before balancing
  std::vector<Matrix> blocks;
};

void sort_by_falling_real_part(Eigenvalues& values);

// By falling real part, from the QR algorithm on the balanced matrix. Throws if it fails.
Eigenvalues eigenvalues(const Matrix& matrix);

// The class that eigenvalues() gives, found sooner for an unstable matrix.
StabilityClass stability_class(const BalancedForm& jacobian);

// In rising order. Only the lower triangle is read.
Vector symmetric_eigenvalues(const Matrix& symmetric);

// The largest eigenvalue of the symmetric part: the fastest initial growth of a displacement.
double reactivity(const Matrix& jacobian);

}  // namespace trophodyn

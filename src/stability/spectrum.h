#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "stability/qr.h"

namespace trophodyn {

enum class StabilityClass { stable, neutral, unstable };
inline constexpr std::array kStabilityClassNames{"stable", "neutral", "unstable"};

// A leading real part within this share of the largest Jacobian entry counts as zero.
constexpr double kNeutralBand = 1e-12;
// A leading real part beyond these shares of the largest entry has a class that rounding cannot
// change. The unstable margin is wider because rounding can split a repeated zero eigenvalue by the
// square root of the error. The eigenvalues from such a split never all move left, so the split
// cannot fake stability.
constexpr double kSurelyStable = -1e-10;
constexpr double kSurelyUnstable = 1e-6;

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

// Appends the eigenvalues of one block of a BalancedForm, and says whether it converged. It
// may stop at the first whose real part exceeds `enough`.
using BlockSolver = bool (*)(const Matrix& block, Eigenvalues& values, double enough);

// By falling real part. If the solver fails, the first gives nothing and the second throws.
std::optional<Eigenvalues> converged_eigenvalues(const Matrix& matrix,
                                                 BlockSolver solver = append_eigenvalues);
Eigenvalues eigenvalues(const Matrix& matrix, BlockSolver solver = append_eigenvalues);

// The class that eigenvalues() gives, found sooner for an unstable matrix.
StabilityClass stability_class(const BalancedForm& jacobian,
                               BlockSolver solver = append_eigenvalues);

// In rising order. Only the lower triangle is read.
Vector symmetric_eigenvalues(const Matrix& symmetric);

}  // namespace trophodyn

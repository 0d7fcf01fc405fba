#include "glue-lapack.h"

#include <cstddef>
#include <vector>

#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "glue-parallel.h"
#include "stability/qr.h"
#include "stability/spectrum.h"

#define USE_FC_LEN_T
#include <R_ext/Lapack.h>

#include "core/linear.h"

namespace trophodyn {
namespace {

// Below this many rows our own code is the faster.
constexpr int kFewestForLapack = 250;

// Calls a routine twice: to learn how much room it wants to work in, and then with that room.
template <class Routine>
bool succeeds(const Routine& routine) {
  // LAPACK cannot be interrupted, so Ctrl-C is looked for before each call.
  const Interrupt interrupt = r_interrupt();
  interrupt();
  double wanted = 0;
  int length = -1, status = 0;
  routine(&wanted, &length, &status);
  if (status != 0) return false;
  Vector work(static_cast<std::size_t>(wanted) + 1);
  length = static_cast<int>(work.size());
  routine(work.data(), &length, &status);
  return status == 0;
}

}  // namespace

bool solve_block_in_r(const Matrix& block, Eigenvalues& values, double enough) {
  const int size = block.rows, one = 1;
  if (size < kFewestForLapack) return append_eigenvalues(block, values, enough);
  const double unit = binary_unit(largest_entry(block));
  Vector cells = block.values, reflectors(size), real(size), imaginary(size);
  for (double& cell : cells) cell /= unit;
  double no_vectors = 0;
  const auto to_hessenberg = [&](double* work, int* length, int* status) {
    F77_CALL(dgehrd)
    (&size, &one, &size, cells.data(), &size, reflectors.data(), work, length, status);
  };
  const auto to_eigenvalues = [&](double* work, int* length, int* status) {
    F77_CALL(dhseqr)
    ("E", "N", &size, &one, &size, cells.data(), &size, real.data(), imaginary.data(), &no_vectors,
     &one, work, length, status FCONE FCONE);
  };
  if (!succeeds(to_hessenberg) || !succeeds(to_eigenvalues))
    return append_eigenvalues(block, values, enough);
  for (int i = 0; i < size; ++i) values.emplace_back(unit * real[i], unit * imaginary[i]);
  return true;
}

Matrix inverse_in_r(const Matrix& given) {
  const int size = given.rows;
  if (size < kFewestForLapack) return DenseLu(given).inverse();
  Matrix matrix = given;
  std::vector<int> pivots(size);
  int singular = 0;
  F77_CALL(dgetrf)(&size, &size, matrix.values.data(), &size, pivots.data(), &singular);
  const auto invert = [&](double* work, int* length, int* status) {
    F77_CALL(dgetri)(&size, matrix.values.data(), &size, pivots.data(), work, length, status);
  };
  if (singular != 0 || !succeeds(invert)) matrix.values.assign(matrix.values.size(), kMissing);
  return matrix;
}

}  // namespace trophodyn

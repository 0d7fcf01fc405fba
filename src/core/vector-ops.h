// The loops in which a simulation spends its time, compiled for each instruction set.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/matrix.h"
#include "core/scratch.h"

namespace trophodyn {

// Column-major, with every column starting on a cache line. Zeros pad rows and columns to a
// multiple of 8.
class PaddedMatrix {
 public:
  void assign(const Matrix& matrix) { assign(matrix.values.data(), matrix.rows, matrix.cols); }
  void assign(const double* cells, int rows, int cols);

  int rows() const { return rows_; }
  int cols() const { return cols_; }
  int stride() const { return padded(rows_); }
  double* column(int j) { return values_.data() + static_cast<std::size_t>(j) * stride(); }
  const double* column(int j) const {
    return values_.data() + static_cast<std::size_t>(j) * stride();
  }

 private:
  static int padded(int count) { return (count + 7) / 8 * 8; }

  int rows_ = 0;
  int cols_ = 0;
  Scratch values_;
};

enum class Arithmetic : std::uint8_t { add, subtract, multiply, divide };

// Outputs may be among the inputs, except for multiply()'s vector.
struct VectorOps {
  // Results below about 1e-300 are 0, since subnormal numbers would slow all later arithmetic.
  void (*exponentials)(const double* values, double* out, int size);
  // exp(x) - 1, which stays accurate near 0.
  void (*exponentials_less_one)(const double* values, double* out, int size);
  // Right only for finite values from DBL_MIN up.
  void (*logarithms)(const double* values, double* out, int size);
  void (*arithmetic)(Arithmetic operation, const double* x, const double* y, double* out, int size);
  // The sum of factors[k] * vectors[k] over `count` vectors.
  void (*combine)(int count, const double* factors, const double* const* vectors, double* out,
                  int size);
  // base + factor * x * y; a null `base` is 0.
  void (*multiply_add)(const double* base, double factor, const double* x, const double* y,
                       double* out, int size);
  // Whether any state is above the ceiling or below its floor. A state also counts if, going back
  // along its slope, it was below its floor a time `length` ago.
  bool (*near_bounds)(const double* state, const double* slope, double length, const double* floors,
                      double ceiling, int size);
  // The largest error in units of the tolerance, which widens by the rounding error of the state;
  // infinite if any is not finite.
  double (*error_norm)(const double* error, const double* state, double tolerance, int size);
  // The same for a tolerance that is relative to each state's size plus its floor.
  double (*relative_norm)(const double* error, const double* state, const double* floors,
                          double tolerance, int size);
  double (*dot)(const double* x, const double* y, int size);
  // Moves the origin of polynomials, whose coefficient k is in vector k, by `distance`.
  void (*shift)(int degree, double distance, const double* const* from, double* const* to,
                int size);
  // to[k] = from[k] + weights[k] * change, for `count` vectors.
  void (*spread)(int count, const double* weights, const double* change, const double* const* from,
                 double* const* to, int size);
  // base + matrix * vector; a null `base` is 0.
  void (*multiply)(const PaddedMatrix& matrix, const double* vector, const double* base,
                   double* out);
  // A square matrix times each of `count` vectors, which lie one after another.
  void (*multiply_each)(const PaddedMatrix& matrix, const double* vectors, int count, double* out);
  // LU with partial pivoting, in place; several times faster than Eigen's without compiler flags.
  void (*factorise)(PaddedMatrix& matrix, int* pivots);
  // `values` has room for a whole padded column.
  void (*solve)(const PaddedMatrix& factors, const int* pivots, double* values);
  // values / start - 1, or 0 where that is no larger than `unseen` either way.
  void (*relative_changes)(const double* values, double start, double unseen, double* out,
                           int size);
  // Sorts each lane of `count` registers. The count is a power of two, and no value is NaN.
  void (*sort_lanes)(double* registers, int count);
};

// The operations that were compiled for the instruction set in use.
const VectorOps& vector_ops();

extern const VectorOps kBaselineOps, kAvx2Ops, kAvx512Ops;

}  // namespace trophodyn

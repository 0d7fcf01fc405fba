#include "core/quick-lu.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <utility>
#include <vector>

#include "core/matrix.h"
#include "core/vector-ops.h"
#include "core/vector.h"

namespace trophodyn {
namespace {

using Complex = std::complex<double>;

// The number of columns whose multiples are subtracted from a vector in one pass over that vector.
constexpr int kPanel = 8;

// The operator for complex numbers guards against infinities, which takes far longer.
Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

template <class Number>
void swap_rows(const std::vector<int>& pivots, int count, Number* values) {
  for (int k = 0; k < count; ++k) std::swap(values[k], values[pivots[k]]);
}

template <class Number>
void unswap_rows(const std::vector<int>& pivots, Number* values) {
  for (int k = static_cast<int>(pivots.size()) - 1; k >= 0; --k) {
    std::swap(values[k], values[pivots[k]]);
  }
}

}  // namespace

void QuickLu::factorise(const Matrix& matrix) {
  lu_.assign(matrix);
  pivots_.resize(lu_.rows());
  solution_.resize(lu_.stride());
  vector_ops().factorise(lu_, pivots_.data());
}

void QuickLu::solve(double* values) {
  std::copy_n(values, pivots_.size(), solution_.begin());
  vector_ops().solve(lu_, pivots_.data(), solution_.data());
  std::copy_n(solution_.begin(), pivots_.size(), values);
}

void QuickLu::solve_transposed(double* values) const {
  const int size = lu_.rows();
  const auto dot = vector_ops().dot;
  for (int j = 0; j < size; ++j) {
    values[j] = (values[j] - dot(lu_.column(j), values, j)) * lu_.column(j)[j];
  }
  for (int j = size - 1; j >= 0; --j) {
    values[j] -= dot(lu_.column(j) + j + 1, values + j + 1, size - j - 1);
  }
  unswap_rows(pivots_, values);
}

Matrix QuickLu::inverse() {
  Matrix result = identity(lu_.rows());
  for (int j = 0; j < result.cols; ++j) solve(&result(0, j));
  return result;
}

// For each column k of the factors from `first` up to `last`, subtracts that column times entry k
// of a vector from the vector. Only the rows from `begin` up to `end` change.
void QuickComplexLu::subtract_columns(int first, int last, int begin, int end, double* real,
                                      double* imaginary) const {
  double to_real[2 * kPanel + 1] = {1}, to_imaginary[2 * kPanel + 1] = {1};
  const double* columns[2 * kPanel + 1];
  int count = 1;
  for (int k = first; k < last && begin < end; ++k, count += 2) {
    const auto start = static_cast<Vector::size_type>(k) * real_.rows + begin;
    columns[count] = &real_.values[start];
    columns[count + 1] = &imaginary_.values[start];
    to_real[count] = to_imaginary[count + 1] = -real[k];
    to_real[count + 1] = imaginary[k];
    to_imaginary[count] = -imaginary[k];
  }
  columns[0] = real + begin;
  vector_ops().combine(count, to_real, columns, real + begin, end - begin);
  columns[0] = imaginary + begin;
  vector_ops().combine(count, to_imaginary, columns, imaginary + begin, end - begin);
}

// Applies the first `count` pivots and columns of the lower factor.
void QuickComplexLu::substitute_forwards(int count, double* real, double* imaginary) const {
  swap_rows(pivots_, count, real);
  swap_rows(pivots_, count, imaginary);
  for (int first = 0; first < count; first += kPanel) {
    const int last = std::min(first + kPanel, count);
    for (int i = first + 1; i < last; ++i) {
      Complex rest{real[i], imaginary[i]};
      for (int k = first; k < i; ++k) rest -= times(entry(i, k), {real[k], imaginary[k]});
      real[i] = rest.real();
      imaginary[i] = rest.imag();
    }
    subtract_columns(first, last, last, real_.rows, real, imaginary);
  }
}

void QuickComplexLu::factorise(const Matrix& matrix, double shift) {
  const int size = matrix.rows;
  real_ = matrix;
  imaginary_ = Matrix(size, size);
  pivots_.resize(size);
  for (int j = 0; j < size; ++j) {
    double *const real = &real_(0, j), *const imaginary = &imaginary_(0, j);
    imaginary[j] = shift;
    substitute_forwards(j, real, imaginary);
    const auto size_of = [&](int i) { return std::abs(real[i]) + std::abs(imaginary[i]); };
    int best = j;
    double largest = size_of(j);
    for (int i = j + 1; i < size; ++i) {
      if (size_of(i) > largest) largest = size_of(best = i);
    }
    pivots_[j] = best;
    for (int k = 0; k <= j && best != j; ++k) {
      std::swap(real_(j, k), real_(best, k));
      std::swap(imaginary_(j, k), imaginary_(best, k));
    }
    const Complex inverse = 1.0 / entry(j, j);
    for (int i = j; i < size; ++i) {
      const Complex value = i == j ? inverse : times(entry(i, j), inverse);
      real[i] = value.real();
      imaginary[i] = value.imag();
    }
  }
}

void QuickComplexLu::solve(Complex* values) {
  const int size = real_.rows;
  real_part_.resize(size);
  imaginary_part_.resize(size);
  double *const real = real_part_.data(), *const imaginary = imaginary_part_.data();
  for (int i = 0; i < size; ++i) {
    real[i] = values[i].real();
    imaginary[i] = values[i].imag();
  }
  substitute_forwards(size, real, imaginary);
  for (int last = size; last > 0; last -= kPanel) {
    const int first = std::max(last - kPanel, 0);
    for (int i = last - 1; i >= first; --i) {
      Complex rest{real[i], imaginary[i]};
      for (int k = last - 1; k > i; --k) rest -= times(entry(i, k), values[k]);
      values[i] = times(rest, entry(i, i));
      real[i] = values[i].real();
      imaginary[i] = values[i].imag();
    }
    subtract_columns(first, last, 0, first, real, imaginary);
  }
}

void QuickComplexLu::solve_transposed(Complex* values) const {
  const int size = real_.rows;
  for (int j = 0; j < size; ++j) {
    Complex rest = values[j];
    for (int i = 0; i < j; ++i) rest -= times(entry(i, j), values[i]);
    values[j] = times(rest, entry(j, j));
  }
  for (int j = size - 1; j >= 0; --j) {
    Complex rest = values[j];
    for (int i = j + 1; i < size; ++i) rest -= times(entry(i, j), values[i]);
    values[j] = rest;
  }
  unswap_rows(pivots_, values);
}

}  // namespace trophodyn

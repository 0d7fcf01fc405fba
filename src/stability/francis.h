// The bookkeeping of Francis's double-shift QR algorithm, shared by the solver for one matrix and
// the one for a matrix in each lane of a register.
#pragma once

#include <cmath>
#include <complex>
#include <utility>

namespace trophodyn {

// A subdiagonal entry is dropped once it is below machine precision times a sum: its two neighbours
// on the diagonal, plus this floor. The floor suits a matrix whose largest entry is about 1.
constexpr double kDeflationFloor = 1e-4;

// A Hessenberg matrix whose entries lie `Step` apart down a column, with the unreduced block of
// rows first ... last that is being worked on.
template <int Step>
struct FrancisBlock {
  double* values;
  int stride;
  int first;
  int last;
  int sweeps;  // since the last deflation

  double& operator()(int i, int j) const { return values[(j * stride + i) * Step]; }

  // The eigenvalues of the last 2 by 2 block.
  std::pair<std::complex<double>, std::complex<double>> last_eigenvalues() const {
    const FrancisBlock& h = *this;
    const double d = h(last, last);
    const double half = (h(last - 1, last - 1) - d) / 2;
    const double product = h(last - 1, last) * h(last, last - 1);
    const double discriminant = half * half + product;
    const double root = std::sqrt(std::abs(discriminant));
    if (discriminant <= 0) return {{d + half, root}, {d + half, -root}};
    const double far = half + std::copysign(root, half);
    return {d + far, d - product / far};
  }

  // Three entries along the first column of (H - s1)(H - s2), for the eigenvalues of the last 2 by
  // 2 block. Every tenth sweep takes other shifts, from either end in turn, to break a cycle.
  void first_column(double* column) const {
    const FrancisBlock& h = *this;
    double a = h(last - 1, last - 1);
    double d = h(last, last);
    double product = h(last - 1, last) * h(last, last - 1);
    if (sweeps % 10 == 0) {
      const bool bottom = sweeps % 20 == 0;
      const int row = bottom ? last : first + 2;
      const double size = std::abs(h(row, row - 1)) + std::abs(h(row - 1, row - 2));
      a = d = (bottom ? d : h(first, first)) + 0.75 * size;
      product = -0.4375 * size * size;
    }
    const double corner = h(first, first);
    column[0] = ((corner - a) * (corner - d) - product) / h(first + 1, first) + h(first, first + 1);
    column[1] = (corner - a) + (h(first + 1, first + 1) - d);
    column[2] = h(first + 2, first + 1);
  }
};

}  // namespace trophodyn

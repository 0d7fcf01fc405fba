#include "solver/block-matrix.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "core/matrix.h"
#include "core/vector-ops.h"
#include "core/vector.h"
#include "solver/krylov.h"
#include "solver/sparse-lu.h"

namespace trophodyn {
namespace {

// The most products of the matrix and a vector that one solve may take. The lower limit holds while
// a sparse LU is still to be tried, and the higher one otherwise.
constexpr int kFewProducts = 60, kManyProducts = 400;
// The numbers that GMRES may hold, which limits the products in a very large system.
constexpr double kLargestBasis = 2.5e7;

}  // namespace

Matrix dense_matrix(BlockMatrix& matrix) {
  Matrix dense(matrix.size(), matrix.size());
  Vector unit(matrix.size());
  for (int j = 0; j < dense.cols; ++j) {
    unit[j] = 1;
    matrix.times(unit.data(), &dense(0, j));
    unit[j] = 0;
  }
  return dense;
}

ScaledMatrix::ScaledMatrix(BlockMatrix& matrix, Vector scale) : matrix_(matrix) {
  rescale(std::move(scale));
}

void ScaledMatrix::rescale(Vector scale) { unscaled_ = scale_ = std::move(scale); }

void ScaledMatrix::times(const double* vector, double* out) {
  vector_ops().arithmetic(Arithmetic::multiply, vector, scale_.data(), unscaled_.data(), size());
  matrix_.times(unscaled_.data(), out);
  vector_ops().arithmetic(Arithmetic::divide, out, scale_.data(), out, size());
}

void ScaledMatrix::block(int k, Matrix& out) const {
  matrix_.block(k, out);
  const double* const scale = &scale_[static_cast<std::size_t>(k) * out.rows];
  for (int j = 0; j < out.cols; ++j) {
    for (int i = 0; i < out.rows; ++i) out(i, j) *= scale[j] / scale[i];
  }
}

std::vector<SparseEntry> ScaledMatrix::entries() const {
  std::vector<SparseEntry> all = matrix_.entries();
  for (auto& [row, column, value] : all) value *= scale_[column] / scale_[row];
  return all;
}

void ShiftedSolver::prepare(std::complex<double> shift) {
  shift_ = shift;
  whole_.reset();
  if (matrix_.blocks_suffice || !factorise_whole()) factorise_blocks();
}

// A shift to the left of 0 could make a block singular, so the blocks get its mirror image.
void ShiftedSolver::factorise_blocks() {
  const int size = matrix_.block_size(), count = matrix_.size() / size, rows = parts() * size;
  const std::complex<double> shift(std::abs(shift_.real()), shift_.imag());
  inverses_.resize(size == 1 ? count : 0);
  factors_.resize(size == 1 ? 0 : count);
  pivots_.resize(factors_.size() * rows);
  matrix_.for_blocks([&](int first, int last) {
    Matrix block(size, size), shifted(rows, rows);
    for (int k = first; k < last; ++k) {
      matrix_.block(k, block);
      if (size == 1) {
        inverses_[k] = 1.0 / (shift + std::abs(block(0, 0)));
        continue;
      }
      for (int at = 0; at < rows; at += size) {
        for (int j = 0; j < size; ++j) {
          for (int i = 0; i < size; ++i) shifted(at + i, at + j) = -block(i, j);
          shifted(at + j, at + j) += shift.real();
          if (rows > size) shifted(size - at + j, at + j) = at == 0 ? shift.imag() : -shift.imag();
        }
      }
      factors_[k].assign(shifted);
      vector_ops().factorise(factors_[k], &pivots_[static_cast<std::size_t>(k) * rows]);
    }
  });
}

bool ShiftedSolver::factorise_whole() {
  if (!matrix_.may_factorise) return false;
  const int size = matrix_.size();
  std::vector<SparseEntry> entries = matrix_.entries();
  matrix_.may_factorise = !entries.empty();
  if (entries.empty()) return false;
  for (SparseEntry& entry : entries) entry.value = -entry.value;
  for (int i = 0; i < size; ++i) entries.push_back({i, i, shift_.real()});
  if (parts() == 2) {
    for (std::size_t k = entries.size(); k-- > 0;) {
      entries.push_back({entries[k].row + size, entries[k].column + size, entries[k].value});
    }
    for (int i = 0; i < size; ++i) {
      entries.push_back({size + i, i, shift_.imag()});
      entries.push_back({i, size + i, -shift_.imag()});
    }
  }
  whole_ = SparseLu::of(parts() * size, entries);
  // A complex shift needs four times the room, so its failure says nothing of a real one.
  if (!whole_ && parts() == 1) matrix_.may_factorise = false;
  return whole_ != nullptr;
}

void ShiftedSolver::precondition(double* values) const {
  if (whole_) return whole_->solve(values);
  const std::size_t size = matrix_.block_size(), all = matrix_.size();
  const bool is_complex = parts() == 2;
  for (std::size_t i = 0; i < inverses_.size(); ++i) {
    const double real = values[i], imaginary = is_complex ? values[all + i] : 0;
    values[i] = real * inverses_[i].real() - imaginary * inverses_[i].imag();
    if (is_complex) values[all + i] = real * inverses_[i].imag() + imaginary * inverses_[i].real();
  }
  if (factors_.empty()) return;
  matrix_.for_blocks([&](int first, int last) {
    Vector own(factors_[0].stride());
    for (int k = first; k < last; ++k) {
      double* const at = values + k * size;
      for (int part = 0; part < parts(); ++part)
        std::copy_n(at + part * all, size, &own[part * size]);
      vector_ops().solve(factors_[k], &pivots_[k * size * parts()], own.data());
      for (int part = 0; part < parts(); ++part)
        std::copy_n(&own[part * size], size, at + part * all);
    }
  });
}

void ShiftedSolver::times(const double* vector, double* out) {
  const int size = matrix_.size();
  for (int part = 0; part < parts(); ++part) {
    double* const own = out + part * size;
    matrix_.times(vector + part * size, own);
    const double factors[] = {-1, shift_.real(), part == 0 ? -shift_.imag() : shift_.imag()};
    const double* const terms[] = {own, vector + part * size, vector + (1 - part) * size};
    vector_ops().combine(1 + parts(), factors, terms, own, size);
  }
  precondition(out);
  ++products_;
}

bool ShiftedSolver::solve(Vector& values, double share, double enough) {
  products_ = 0;
  const Vector given = values;
  const auto attempt = [&](int most) {
    const double room = std::max(kLargestBasis / static_cast<double>(values.size()), 40.0);
    values = given;
    precondition(values.data());
    return gmres([this](const double* vector, double* out) { times(vector, out); },
                 {share, enough, static_cast<int>(std::min<double>(most, room))}, basis_, values);
  };
  if (whole_ || !matrix_.blocks_suffice) return attempt(kManyProducts);
  if (attempt(kFewProducts)) return true;
  matrix_.blocks_suffice = false;
  factorise_whole();
  return attempt(kManyProducts);
}

}  // namespace trophodyn

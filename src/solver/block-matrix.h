// Jacobians that are too large to hold as a dense matrix, and linear solves with them.
#pragma once

#include <complex>
#include <functional>
#include <memory>
#include <vector>

#include "core/matrix.h"
#include "core/vector-ops.h"
#include "core/vector.h"
#include "solver/krylov.h"
#include "solver/sparse-lu.h"

namespace trophodyn {

// A square matrix that is known through its products, and through square blocks on its diagonal.
class BlockMatrix {
 public:
  virtual ~BlockMatrix() = default;

  virtual int size() const = 0;
  virtual void times(const double* vector, double* out) = 0;

  // The blocks and the entries only precondition an iteration, so they may be approximate.
  virtual int block_size() const = 0;
  virtual void block(int k, Matrix& out) const = 0;
  // All the entries that matter; none if there are too many.
  virtual std::vector<SparseEntry> entries() const { return {}; }
  // Calls `work(first, last)` on ranges that cover the blocks, perhaps on several threads.
  virtual void for_blocks(const std::function<void(int, int)>& work) const {
    work(0, size() / block_size());
  }

  // What ShiftedSolver has learnt of this matrix, and of others with its pattern.
  bool blocks_suffice = true;
  bool may_factorise = true;
};

// The matrix itself, by as many products as it has columns.
Matrix dense_matrix(BlockMatrix& matrix);

// A matrix in other units: it has the same eigenvalues. Variable i is divided by scale[i].
class ScaledMatrix final : public BlockMatrix {
 public:
  ScaledMatrix(BlockMatrix& matrix, Vector scale);

  const Vector& scale() const { return scale_; }
  void rescale(Vector scale);

  int size() const override { return matrix_.size(); }
  void times(const double* vector, double* out) override;
  int block_size() const override { return matrix_.block_size(); }
  void block(int k, Matrix& out) const override;
  std::vector<SparseEntry> entries() const override;
  void for_blocks(const std::function<void(int, int)>& work) const override {
    matrix_.for_blocks(work);
  }

 private:
  BlockMatrix& matrix_;
  Vector scale_, unscaled_;
};

// Solves (shift - matrix) x = b by GMRES. The diagonal blocks precondition it while that is quick
// enough, and then a sparse LU if there is room for one.
//
// With a complex shift, a vector has all its real parts and then all its imaginary parts.
class ShiftedSolver {
 public:
  // The matrix must outlive the solver, and stay as it is from prepare() on.
  explicit ShiftedSolver(BlockMatrix& matrix) : matrix_(matrix) {}

  void prepare(std::complex<double> shift);
  // Overwrites b with x. False if the iteration fell short of its goal. `share` and `enough` are
  // those of a Goal.
  bool solve(Vector& values, double share, double enough = 0);
  // The number of products that the last solve took.
  int products() const { return products_; }

 private:
  int parts() const { return shift_.imag() == 0 ? 1 : 2; }
  void factorise_blocks();
  bool factorise_whole();
  void precondition(double* values) const;
  void times(const double* vector, double* out);

  BlockMatrix& matrix_;
  std::complex<double> shift_;
  std::vector<std::complex<double>> inverses_;  // of blocks with one entry
  std::vector<PaddedMatrix> factors_;           // of larger ones
  std::vector<int> pivots_;
  std::unique_ptr<SparseLu> whole_;
  Basis basis_;
  int products_ = 0;
};

}  // namespace trophodyn

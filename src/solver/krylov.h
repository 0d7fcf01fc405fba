// Methods that know a matrix only through its products with vectors.
#pragma once

#include <functional>
#include <vector>

#include "core/vector.h"

namespace trophodyn {

// Orthonormal vectors, which are found one after another.
class Basis {
 public:
  void clear() { count_ = 0; }
  int count() const { return count_; }
  const Vector& operator[](int k) const { return vectors_[k]; }

  // Adds the part of `next` that is orthogonal to the basis, scaled to length 1, and returns that
  // part's original length. `overlaps` gets the components of `next` along the earlier vectors.
  // Rounding leaves the new vector not quite orthogonal, which a second pass mends.
  double extend(const Vector& next, double* overlaps, int passes = 1);
  // Adds a vector of length 1 that is known to be orthogonal to the others.
  void add(const Vector& next);
  // The sum of the first vectors, each times its factor.
  void combine(const Vector& factors, double* out) const;

 private:
  std::vector<Vector> vectors_;
  int count_ = 0;
};

// When an iteration stops: once its residual is at most a tenth of the first residual, and is also
// below either `share` of the first residual or `enough`. It fails after `most` products.
struct Goal {
  double share;
  double enough;
  int most;
};

// GMRES. `times` applies the matrix and then the preconditioner, and the caller has already applied
// the preconditioner to `values`. The solution overwrites `values`. False if the iteration fell
// short of its goal.
bool gmres(const std::function<void(const double*, double*)>& times, const Goal& goal, Basis& basis,
           Vector& values);

}  // namespace trophodyn

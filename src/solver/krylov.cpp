#include "solver/krylov.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <vector>

#include "core/vector-ops.h"
#include "core/vector.h"

namespace trophodyn {

void Basis::add(const Vector& next) {
  if (static_cast<int>(vectors_.size()) == count_) vectors_.emplace_back();
  vectors_[count_++] = next;
}

double Basis::extend(const Vector& next, double* overlaps, int passes) {
  const VectorOps& ops = vector_ops();
  const int size = static_cast<int>(next.size()), known = count_;
  add(next);
  double* const rest = vectors_[known].data();
  std::fill_n(overlaps, known, 0.0);
  for (int pass = 0; pass < passes; ++pass) {
    for (int k = 0; k < known; ++k) {
      const double less = -ops.dot(rest, vectors_[k].data(), size);
      ops.spread(1, &less, vectors_[k].data(), &rest, &rest, size);
      overlaps[k] -= less;
    }
  }
  const double length = std::sqrt(ops.dot(rest, rest, size)), factor = length > 0 ? 1 / length : 0;
  ops.combine(1, &factor, &rest, rest, size);
  return length;
}

void Basis::combine(const Vector& factors, double* out) const {
  const int size = static_cast<int>(vectors_[0].size());
  std::fill_n(out, size, 0.0);
  for (std::size_t k = factors.size(); k-- > 0;) {
    vector_ops().spread(1, &factors[k], vectors_[k].data(), &out, &out, size);
  }
}

bool gmres(const std::function<void(const double*, double*)>& times, const Goal& goal, Basis& basis,
           Vector& values) {
  basis.clear();
  const double start = basis.extend(values, nullptr);
  if (!std::isfinite(start)) return false;
  if (start == 0) return true;
  const double small = std::min(0.1 * start, std::max(goal.share * start, goal.enough));

  // The columns of a triangle, and the rotations that made it one.
  std::vector<Vector> columns;
  Vector cosine, sine, residual{start};
  for (int count = 0; std::abs(residual[count]) > small; ++count) {
    if (count == goal.most) return false;
    times(basis[count].data(), values.data());
    Vector& column = columns.emplace_back(count + 1);
    const double length = basis.extend(values, column.data());
    for (int k = 0; k < count; ++k) {
      const double upper = column[k], lower = column[k + 1];
      column[k] = cosine[k] * upper + sine[k] * lower;
      column[k + 1] = cosine[k] * lower - sine[k] * upper;
    }
    const double pivot = std::hypot(column[count], length);
    if (!(pivot > 0)) return false;
    cosine.push_back(column[count] / pivot);
    sine.push_back(length / pivot);
    column[count] = pivot;
    residual.push_back(-sine[count] * residual[count]);
    residual[count] *= cosine[count];
  }

  residual.pop_back();
  for (std::size_t k = columns.size(); k-- > 0;) {
    residual[k] /= columns[k][k];
    for (std::size_t i = 0; i < k; ++i) residual[i] -= columns[k][i] * residual[k];
  }
  basis.combine(residual, values.data());
  return true;
}

}  // namespace trophodyn

// A matrix J is stable if some positive definite P makes W = -(J'P + PJ) positive definite. W is
// linear in J, so a P that serves two members of a family serves all between them. How P was found
// does not matter, since only the two Cholesky tests are trusted.
#include <algorithm>
#include <cfloat>
#include <cmath>
#include <complex>
#include <memory>
#include <vector>

#include "core/interrupt.h"
#include "core/linear.h"
#include "core/matrix.h"
#include "core/quick-lu.h"
#include "core/vector.h"
#include "stability/certificates.h"
#include "stability/family.h"
#include "stability/qr.h"
#include "stability/spectrum.h"

namespace trophodyn {
namespace {

constexpr int kMostDoublings = 32;

// The diagonal of the W that is asked for. Giving each variable as much as its own damping makes P
// serve tens of times more members of a food web's family than the identity or eigenvectors do.
Vector wanted_damping(const Matrix& member) {
  Vector damping(member.rows);
  for (int j = 0; j < member.cols; ++j) {
    for (int i = 0; i < member.rows; ++i) damping[i] += member(i, j) * member(i, j);
  }
  for (int i = 0; i < member.rows; ++i) {
    damping[i] = std::abs(member(i, i)) + 1e-3 * std::sqrt(damping[i]);
  }
  return damping;
}

// Smith's method: with C = (s - J)^-1 (s + J), P is the sum of C'^k X C^k, whose terms double at
// each step. The result is empty if they do not die away.
Matrix solve_lyapunov(const Matrix& member, const Vector& damping, double shift,
                      const Interrupt& interrupt) {
  const int size = member.rows;
  Matrix power = member;
  for (int i = 0; i < size; ++i) power(i, i) -= shift;
  QuickLu factors;
  factors.factorise(power);
  power = factors.inverse();
  Matrix weighted = power;
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) weighted(i, j) *= 2 * shift * damping[i];
  }
  Matrix total = product(transposed(power), weighted);
  for (double& value : power.values) value *= -2 * shift;
  for (int i = 0; i < size; ++i) power(i, i) -= 1;
  for (int doubling = 0; doubling < kMostDoublings; ++doubling) {
    interrupt();
    add_multiple(total, 1, product(transposed(power), product(total, power)));
    power = product(power, power);
    // What the terms still to come would add to W, relative to the damping.
    double missing = 0;
    for (int j = 0; j < size; ++j) {
      for (int i = 0; i < size; ++i) missing += power(i, j) * power(i, j) * damping[i] / damping[j];
    }
    if (missing < 0.1) return total;
    if (!(missing < 1e20)) break;
  }
  return {};
}

// factor * (A + A')
Matrix symmetrised(const Matrix& matrix, double factor) {
  Matrix result = transposed(matrix);
  add_multiple(result, 1, matrix);
  for (double& value : result.values) value *= factor;
  return result;
}

// A diagonal that outweighs the rounding errors of W and of its Cholesky factor, for every member.
// Those are at most a small multiple of E + E', where E is |P| times the family's envelope, and
// Gershgorin's theorem bounds that in the scale of the damping.
Vector rounding_allowance(Matrix p, const Matrix& envelope, Vector scale) {
  const int size = p.rows;
  for (double& value : p.values) value = std::abs(value);
  for (double& value : scale) value = 1 / std::sqrt(value);
  Vector half(size), rows(size), columns(size);
  multiply(envelope, scale.data(), half.data());
  multiply(p, half.data(), rows.data());
  multiply(p, scale.data(), half.data());
  multiply(transposed(envelope), half.data(), columns.data());
  const double share = (size + 8.0) * (size + 8.0) * DBL_EPSILON;
  for (int i = 0; i < size; ++i) rows[i] = share * (rows[i] + columns[i]) / scale[i];
  return rows;
}

class LyapunovCertificate final : public Certificate {
 public:
  LyapunovCertificate(const MatrixFamily& family, const Matrix& p, const Vector& damping,
                      const Interrupt& interrupt)
      : interrupt_(interrupt), base_(symmetrised(product(p, family.base), -1)), along_(p) {
    // The margin leaves all that are close to neutral to the QR algorithm.
    add_multiple(base_, 2 * kSurelyStable, p);
    const Vector allowance = rounding_allowance(p, family.envelope(), damping);
    for (const Matrix& slope : family.slopes) slopes_.push_back(symmetrised(product(p, slope), -1));
    for (int j = 0; j < p.cols; ++j) {
      base_(j, j) -= allowance[j];
      for (int i = 0; i < p.rows; ++i) along_(i, j) *= -(family.along[i] + family.along[j]);
    }
  }

  Stretch cover(const Vector& weights, const double* positions, int count, int seed) override {
    line_ = combination(base_, slopes_, weights);
    if (!holds(positions[seed])) return {};
    return {farthest(positions, seed, 0), farthest(positions, seed, count - 1) + 1};
  }

 private:
  bool holds(double position) {
    interrupt_();
    point_ = line_;
    add_multiple(point_, position, along_);
    return positive_definite(point_);
  }

  // The last index from `good` towards `end` at which the proof holds, by bisection.
  int farthest(const double* positions, int good, int end) {
    if (good == end || holds(positions[end])) return end;
    while (std::abs(end - good) > 1) {
      const int middle = (good + end) / 2;
      (holds(positions[middle]) ? good : end) = middle;
    }
    return good;
  }

  const Interrupt& interrupt_;
  Matrix base_, along_, line_, point_;
  std::vector<Matrix> slopes_;
};

}  // namespace

std::unique_ptr<Certificate> certify_stable(const MatrixFamily& family, const Matrix& member,
                                            const Eigenvalues& spectrum,
                                            const Interrupt& interrupt) {
  double slowest = kInfinity, fastest = 0;
  for (const std::complex<double>& value : spectrum) {
    slowest = std::min(slowest, std::abs(value));
    fastest = std::max(fastest, std::abs(value));
  }
  const Vector damping = wanted_damping(member);
  const Matrix p =
      symmetrised(solve_lyapunov(member, damping, std::sqrt(slowest * fastest), interrupt), 0.5);
  if (p.rows == 0) return nullptr;
  Matrix lessened = p;
  for (int i = 0; i < p.rows; ++i) lessened(i, i) *= 1 - (p.rows + 1.0) * p.rows * DBL_EPSILON;
  if (!positive_definite(lessened)) return nullptr;
  return std::make_unique<LyapunovCertificate>(family, p, damping, interrupt);
}

}  // namespace trophodyn

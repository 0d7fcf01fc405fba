// One growing mode proves a matrix unstable, and the mode of a neighbouring member of the family is
// a good first guess at it. Neumaier's residual inverse iteration corrects that guess with an
// earlier member's factorisation, so most members cost a few products of a matrix and a vector.
#include <algorithm>
#include <cmath>
#include <complex>
#include <memory>
#include <type_traits>

#include "core/eigen.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "stability/certificates.h"
#include "stability/family.h"
#include "stability/spectrum.h"

namespace trophodyn {
namespace {

// A mode is accepted when its residual is this share of its rate of growth, and the correction that
// would follow is this share of the mode. The second is large where the eigenvalue is so sensitive
// that a small residual proves nothing.
constexpr double kResidualShare = 1e-8;
constexpr double kCorrectionShare = 1e-7;
// The shift keeps this far from the eigenvalue, which may be repeated.
constexpr double kShiftOffset = 1e-3;
constexpr int kMostIterations = 16;
constexpr int kMostFactorisations = 3;

// to -= factor * from, on pairs of real and imaginary parts.
void subtract_multiple(std::complex<double>* to, std::complex<double> factor,
                       const std::complex<double>* from, Eigen::Index count) {
  using Pair = double __attribute__((vector_size(16), aligned(8), may_alias));
  const Pair straight{factor.real(), factor.real()}, crossed{-factor.imag(), factor.imag()};
  Pair* const target = reinterpret_cast<Pair*>(to);
  const Pair* const source = reinterpret_cast<const Pair*>(from);
  for (Eigen::Index i = 0; i < count; ++i) {
    target[i] -= straight * source[i] + crossed * Pair{source[i][1], source[i][0]};
  }
}

// Eigen's own substitution for complex numbers takes ten times as long under gcc.
Eigen::VectorXcd solve_with(const Eigen::PartialPivLU<Eigen::MatrixXcd>& lu,
                            const Eigen::VectorXcd& values) {
  const Eigen::MatrixXcd& factors = lu.matrixLU();
  const Eigen::Index size = factors.rows();
  Eigen::VectorXcd x = lu.permutationP() * values;
  for (Eigen::Index j = 0; j + 1 < size; ++j) {
    subtract_multiple(&x[j + 1], x[j], &factors(j + 1, j), size - j - 1);
  }
  for (Eigen::Index j = size - 1; j >= 0; --j) {
    x[j] *= std::conj(factors(j, j)) / std::norm(factors(j, j));
    subtract_multiple(x.data(), x[j], &factors(0, j), j);
  }
  return x;
}

Eigen::VectorXd solve_with(const Eigen::PartialPivLU<Eigen::MatrixXd>& lu,
                           const Eigen::VectorXd& values) {
  return lu.solve(values);
}

template <typename Number>
class ModeCertificate final : public Certificate {
 public:
  ModeCertificate(const MatrixFamily& family, const Interrupt& interrupt)
      : family_(family),
        interrupt_(interrupt),
        along_(Eigen::Map<const Eigen::VectorXd>(family.along.data(), family.base.rows)) {}

  // Finds the eigenvector by inverse iteration from an irregular start.
  bool start(const Matrix& member, Number eigenvalue) {
    line_ = member;
    mode_ = {eigenvalue, Column(member.rows)};
    for (int i = 0; i < member.rows; ++i) mode_.shape[i] = std::cos(1.0 + i * (i + 1.0));
    factorise(0);
    for (int k = 0; k < 4; ++k) mode_.shape = solve(mode_.shape).normalized();
    aim();
    if (!follow(0)) return false;
    first_ = at_seed_ = mode_;
    return true;
  }

  Stretch cover(const Vector& weights, const double* positions, int count, int seed) override {
    line_ = family_.member(weights);
    mode_ = at_seed_;
    if (!follow(positions[seed])) return {};
    at_seed_ = mode_;
    Stretch stretch{seed, seed + 1};
    while (stretch.end < count && follow(positions[stretch.end])) ++stretch.end;
    mode_ = at_seed_;
    while (stretch.begin > 0 && follow(positions[stretch.begin - 1])) --stretch.begin;
    return stretch;
  }

  void rewind() override { at_seed_ = first_; }

 private:
  using Column = Eigen::Matrix<Number, Eigen::Dynamic, 1>;
  using Square = Eigen::Matrix<Number, Eigen::Dynamic, Eigen::Dynamic>;

  struct Mode {
    Number value;
    Column shape;
  };

  Column image(double position) const {
    Column result = position * along_.cwiseProduct(mode_.shape);
    if constexpr (std::is_same_v<Number, double>) {
      result.noalias() += view(line_) * mode_.shape;
    } else {
      const Eigen::VectorXd real = mode_.shape.real(), imaginary = mode_.shape.imag();
      result.real() += view(line_) * real;
      result.imag() += view(line_) * imaginary;
    }
    return result;
  }

  void factorise(double position) {
    Square shifted = view(line_).template cast<Number>();
    const Number shift = mode_.value + kShiftOffset * std::real(mode_.value);
    for (int i = 0; i < line_.rows; ++i) shifted(i, i) += position * along_[i] - shift;
    lu_.compute(shifted);
  }

  Column solve(const Column& values) const { return solve_with(lu_, values); }

  // Nearly the left eigenvector, which makes the estimate of the eigenvalue good to second order.
  void aim() {
    const Column conjugate = mode_.shape.conjugate();
    left_ = lu_.transpose().solve(conjugate);
  }

  // Improves the mode for as long as the factorisation makes good progress.
  bool refine(double position) {
    double last = kInfinity;
    for (int iteration = 0; iteration < kMostIterations; ++iteration) {
      Column residual = image(position);
      const Number value =
          left_.cwiseProduct(residual).sum() / left_.cwiseProduct(mode_.shape).sum();
      residual -= value * mode_.shape;
      const Column correction = solve(residual);
      const double change = correction.norm(), growth = std::real(value);
      if (!(change < std::min(0.4 * last, 1.0))) return false;
      mode_.value = value;
      if (change < kCorrectionShare && residual.norm() < kResidualShare * growth) return true;
      mode_.shape = (mode_.shape - correction).normalized();
      last = change;
    }
    return false;
  }

  bool follow(double position) {
    interrupt_();
    bool found = refine(position);
    for (int k = 0; k < kMostFactorisations && !found && grows(); ++k) {
      factorise(position);
      mode_.shape = solve(mode_.shape).normalized();
      aim();
      found = refine(position);
    }
    return found && grows();
  }

  bool grows() const { return std::real(mode_.value) > kSurelyUnstable; }

  const MatrixFamily& family_;
  const Interrupt& interrupt_;
  Eigen::VectorXd along_;
  Matrix line_;
  Eigen::PartialPivLU<Square> lu_;
  Column left_;
  Mode mode_, at_seed_, first_;
};

template <typename Number>
std::unique_ptr<Certificate> started(const MatrixFamily& family, const Matrix& member,
                                     Number eigenvalue, const Interrupt& interrupt) {
  auto certificate = std::make_unique<ModeCertificate<Number>>(family, interrupt);
  return certificate->start(member, eigenvalue) ? std::move(certificate) : nullptr;
}

}  // namespace

std::unique_ptr<Certificate> certify_unstable(const MatrixFamily& family, const Matrix& member,
                                              std::complex<double> eigenvalue,
                                              const Interrupt& interrupt) {
  return eigenvalue.imag() == 0 ? started(family, member, eigenvalue.real(), interrupt)
                                : started(family, member, eigenvalue, interrupt);
}

}  // namespace trophodyn

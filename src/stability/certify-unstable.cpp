// One growing mode proves a matrix unstable, and the mode of a neighbouring member of the family is
// a good first guess at it. Neumaier's residual inverse iteration corrects that guess with an
// earlier member's factorisation, so most members cost a few products of a matrix and a vector.
#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <complex>
#include <memory>
#include <type_traits>
#include <utility>

#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/quick-lu.h"
#include "core/vector-ops.h"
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

template <typename Number>
class ModeCertificate final : public Certificate {
 public:
  ModeCertificate(const MatrixFamily& family, const Interrupt& interrupt)
      : family_(family),
        interrupt_(interrupt),
        along_(Eigen::Map<const Eigen::VectorXd>(family.along.data(), family.base.rows)) {}

  // Finds the eigenvector by inverse iteration from an irregular start.
  bool start(const Matrix& member, Number eigenvalue) {
    set_line(member);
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
    set_line(family_.member(weights));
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
  static constexpr bool kIsReal = std::is_same_v<Number, double>;

  struct Mode {
    Number value;
    Column shape;
  };

  void set_line(Matrix line) {
    line_ = std::move(line);
    padded_line_.assign(line_);
  }

  Eigen::VectorXd line_times(const Eigen::VectorXd& values) const {
    Eigen::VectorXd result(values.size());
    vector_ops().multiply(padded_line_, values.data(), nullptr, result.data());
    return result;
  }

  Column image(double position) const {
    Column result = position * along_.cwiseProduct(mode_.shape);
    if constexpr (kIsReal) {
      result += line_times(mode_.shape);
    } else {
      result.real() += line_times(mode_.shape.real());
      result.imag() += line_times(mode_.shape.imag());
    }
    return result;
  }

  void factorise(double position) {
    Matrix shifted = line_;
    const double shift = (1 + kShiftOffset) * std::real(mode_.value);
    for (int i = 0; i < line_.rows; ++i) shifted(i, i) += position * along_[i] - shift;
    if constexpr (kIsReal) {
      lu_.factorise(shifted);
    } else {
      lu_.factorise(shifted, -mode_.value.imag());
    }
  }

  Column solve(Column values) {
    lu_.solve(values.data());
    return values;
  }

  // Nearly the left eigenvector, which makes the estimate of the eigenvalue good to second order.
  void aim() {
    left_ = mode_.shape.conjugate();
    lu_.solve_transposed(left_.data());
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
  PaddedMatrix padded_line_;
  std::conditional_t<kIsReal, QuickLu, QuickComplexLu> lu_;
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

#include "hierarchy/central-path.h"

#include <algorithm>
#include <cmath>

#include "core/linear.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "hierarchy/dissipation.h"

namespace trophodyn {

CentralPath::CentralPath(const Matrix& m, const Vector& q)
    : m_(m),
      q_(q),
      symmetric_(symmetric_part(m)),
      newton_(m.rows + 1, m.rows + 1),
      point_(m.rows + 1, 1),
      slack_(m.rows + 1, 1),
      residual_(m.rows + 1) {}

double CentralPath::gap() const { return dot(point_, slack_) / newton_.rows; }

// The slack should be (M x + q tau, -x'M x / tau - q'x).
void CentralPath::linearise() {
  const int size = m_.rows;
  const double tau = point_[size];
  Vector bend(size);
  multiply(symmetric_, point_.data(), bend.data());
  multiply(m_, point_.data(), residual_.data());
  const double curvature = dot(bend, point_) / tau;
  residual_[size] = slack_[size] + curvature;
  for (int j = 0; j < size; ++j) {
    residual_[j] = slack_[j] - residual_[j] - q_[j] * tau;
    residual_[size] += q_[j] * point_[j];
    for (int i = 0; i < size; ++i) newton_(i, j) = m_(i, j);
    newton_(j, size) = q_[j];
    newton_(size, j) = -q_[j] - 2 * bend[j] / tau;
  }
  newton_(size, size) = curvature / tau;
  for (int i = 0; i <= size; ++i) newton_(i, i) += slack_[i] / point_[i];
  factors_.factorise(newton_);
}

CentralPath::Direction CentralPath::direction(const Vector& products, double share) const {
  Direction along{products, products};
  for (int i = 0; i < newton_.rows; ++i) {
    along.slack[i] = products[i] / point_[i] - slack_[i];
    along.point[i] = along.slack[i] + share * residual_[i];
  }
  factors_.solve(along.point.data());
  for (int i = 0; i < newton_.rows; ++i) along.slack[i] -= slack_[i] / point_[i] * along.point[i];
  return along;
}

double CentralPath::longest_step(const Direction& along) const {
  double fastest_fall = 1;
  for (int i = 0; i < newton_.rows; ++i) {
    fastest_fall =
        std::max({fastest_fall, -along.point[i] / point_[i], -along.slack[i] / slack_[i]});
  }
  return 1 / fastest_fall;
}

bool CentralPath::step() {
  linearise();
  Vector products(newton_.rows);
  const Direction trial = direction(products, 1);
  const double reach = longest_step(trial);
  const double centring = std::clamp(std::pow(1 - reach, 2), 0.01, 0.9);
  const double target = centring * gap();
  for (int i = 0; i < newton_.rows; ++i) {
    products[i] = target - reach * trial.point[i] * trial.slack[i];
  }
  const Direction along = direction(products, 1 - centring);
  const double length = 0.95 * longest_step(along);
  for (int i = 0; i < newton_.rows; ++i) {
    point_[i] += length * along.point[i];
    slack_[i] += length * along.slack[i];
  }
  return std::isnormal(gap());
}

}  // namespace trophodyn

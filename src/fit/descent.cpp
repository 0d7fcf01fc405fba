#include "fit/descent.h"

#include <algorithm>
#include <cmath>
#include <unsupported/Eigen/NonLinearOptimization>
#include <utility>

#include "core/interrupt.h"
#include "core/vector.h"
#include "fit/problem.h"
#include "fit/series.h"

namespace trophodyn {
namespace {

// What Eigen minimises. Its point is the move from the trial's first one, kept within the bounds.
class Objective {
 public:
  Objective(const FitProblem& problem, const Following& following, const Interrupt& interrupt,
            Vector origin)
      : problem_(problem),
        following_(following),
        interrupt_(interrupt),
        origin_(std::move(origin)) {}

  int values() const { return problem_.observations() + problem_.unknowns(); }
  bool failed() const { return failed_; }

  Vector point(const Eigen::VectorXd& move) const {
    Vector x = origin_;
    for (int k = 0; k < problem_.unknowns(); ++k) {
      x[k] = std::min(std::max(x[k] + move[k], problem_.lower()[k]), problem_.upper()[k]);
    }
    return x;
  }

  void keep_within_bounds(Eigen::VectorXd& move) const {
    for (int k = 0; k < problem_.unknowns(); ++k) {
      // A little beyond the bound, so that rounding does not take it off again.
      const double low = problem_.lower()[k] - origin_[k], high = problem_.upper()[k] - origin_[k];
      move[k] = std::min(std::max(move[k], low - 1e-12), high + 1e-12);
    }
  }

  // A run that fails gets enormous residuals, so that the step to it is turned down.
  int operator()(const Eigen::VectorXd& move, Eigen::VectorXd& out) {
    failed_ = !evaluate(point(move), false);
    for (int row = 0; row < values(); ++row) out[row] = failed_ ? 1e100 : found_.values[row];
    return 0;
  }

  // An unknown that presses against its bound gets no slopes, so that the others move freely.
  int df(const Eigen::VectorXd& move, Eigen::MatrixXd& out) {
    const Vector x = point(move);
    if (!evaluate(x, true)) return -1;
    for (int k = 0; k < problem_.unknowns(); ++k) {
      double uphill = 0;
      for (int row = 0; row < values(); ++row) uphill += found_.slopes(row, k) * found_.values[row];
      const bool held = uphill > 0 ? x[k] <= problem_.lower()[k] : x[k] >= problem_.upper()[k];
      for (int row = 0; row < values(); ++row) out(row, k) = held ? 0 : found_.slopes(row, k);
    }
    return 0;
  }

 private:
  bool evaluate(const Vector& x, bool with_slopes) {
    interrupt_();
    Following following = following_;
    // Slopes only steer the descent, so they can be rougher than the values that judge a step.
    double& tolerance = following.control.tolerance;
    if (with_slopes) tolerance = std::max(tolerance, std::min(1000 * tolerance, 1e-3));
    if (!problem_.predict(x, following, with_slopes, interrupt_, predicted_)) return false;
    found_ = problem_.residuals(x, predicted_);
    return largest_size(found_.values) < 1e90 && largest_size(found_.slopes.values) < 1e90;
  }

  const FitProblem& problem_;
  const Following& following_;
  const Interrupt& interrupt_;
  Vector origin_;
  Prediction predicted_, found_;
  bool failed_ = false;
};

}  // namespace

void descend(const FitProblem& problem, const Descent& descent, const Interrupt& interrupt,
             Trial& trial) {
  Objective objective(problem, descent.following, interrupt, trial.x);
  Eigen::LevenbergMarquardt<Objective> solver(objective);
  // The unknowns are all logarithms, so steps have one scale. The first is at most one e-fold each.
  solver.useExternalScaling = true;
  solver.diag = Eigen::VectorXd::Ones(problem.unknowns());
  solver.parameters.factor = std::sqrt(problem.unknowns()) / 2;
  solver.parameters.ftol = descent.least_gain;
  solver.parameters.xtol = 1e-9;
  solver.parameters.maxfev = Eigen::Index{5} * descent.most_steps + 20;
  Eigen::VectorXd move = Eigen::VectorXd::Zero(problem.unknowns());
  solver.minimizeInit(move);
  trial.sum_of_squares = kInfinity;
  if (objective.failed()) return;
  for (int step = 0; step < descent.most_steps; ++step) {
    // After ten steps the descent is usually creeping along a flat valley, so it is allowed to stop
    // at a larger gain.
    if (step == 10) solver.parameters.ftol = std::max(descent.least_gain, 1e-5);
    const auto status = solver.minimizeOneStep(move);
    objective.keep_within_bounds(move);
    ++trial.steps;
    if (status != Eigen::LevenbergMarquardtSpace::Running) break;
  }
  trial.x = objective.point(move);
  trial.sum_of_squares = solver.fnorm * solver.fnorm;
}

}  // namespace trophodyn

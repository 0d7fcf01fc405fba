// The best fishing by all fleets at once. A logarithmic barrier keeps every species above its
// limit, so each trial has a steady state near the last one. The curvature of the barrier is known,
// and the rest is learnt by the BFGS update with Powell's damping.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "bifurcation/fixed-point.h"
#include "bifurcation/reference-points.h"
#include "core/interrupt.h"
#include "core/linear.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/kernel.h"
#include "model/model.h"
#include "run/steady.h"
#include "stability/spectrum.h"

namespace trophodyn {
namespace {

// Each value is in its own unit, which is usually the model's value, and stays below this.
constexpr double kMost = 1000;
constexpr double kFishingNudge = 1e-6;

struct Point {
  Vector x, state;
  double total = 0;  // in the unit of the objective
  Vector slack;      // by limited species: the logarithm of its biomass over its least
  Vector gradient;   // of the total
  Matrix moves;      // d log state / d x
};

class Climb {
 public:
  Climb(const Model& model, const Vector& state, int parameter, const std::vector<int>& indices,
        const Vector& weights, const Vector& least, const Interrupt& interrupt)
      : model_(model),
        parameter_(parameter),
        indices_(indices),
        count_(static_cast<int>(indices.size())),
        weights_(weights),
        least_(least),
        interrupt_(interrupt) {
    for (int i = 0; i < model.species; ++i) {
      if (least[i] > 0 && !model.is_constant(i)) limited_.push_back(i);
    }
    Kernel kernel(model);
    const Vector pace = kernel.pace(0, state);
    Vector x;
    for (const int index : indices) {
      const double own = model.parameters[parameter].values[index];
      const bool by_species = model.parameters[parameter].per == Per::species;
      units_.push_back(own > 0 ? own : by_species ? pace[index] / 10 : 1);
      x.push_back(own > 0 ? 1 : 1e-3);
    }
    here_ = settle(x, state);
  }

  std::optional<BestFishing> run() {
    if (!here_) return std::nullopt;
    start_curvature();
    bool has_converged = false;
    for (int power = 3; power <= 9; ++power) {
      const double barrier = std::pow(10.0, -power);
      for (int step = 0; step < 100; ++step) {
        const double gain = take_step(barrier);
        has_converged = gain < 1e-5;
        if (gain < barrier) break;
      }
    }
    if (!has_converged) return std::nullopt;
    const Point& best = here_.value();
    Vector values = best.x;
    for (int k = 0; k < count_; ++k) values[k] *= units_[k];
    const bool is_stable =
        examine(model_at(best.x), best.state).verdict != StabilityClass::unstable;
    return BestFishing{values, best.state, best.total * unit_, is_stable};
  }

 private:
  Model model_at(const Vector& x) const {
    Model fished = model_;
    for (int k = 0; k < count_; ++k) fished.value(parameter_, indices_[k]) = x[k] * units_[k];
    return fished;
  }

  // The point at x without its slopes, if that has a steady state within the limits.
  std::optional<Point> settle(const Vector& x, Vector state) const {
    const Model fished = model_at(x);
    if (!refine_steady_state(fished, state, interrupt_)) return std::nullopt;
    Kernel kernel(fished);
    Point point{x, state, weighted_catch(fished, kernel, state, weights_) / unit_, {}, {}, {}};
    for (const int i : limited_) {
      point.slack.push_back(std::log(state[i] / least_[i]));
      if (!(point.slack.back() > 0)) return std::nullopt;
    }
    return point;
  }

  // By the implicit function theorem. It gives what each value adds at a fixed state.
  Vector find_slopes(Point& point) const {
    const Model fished = model_at(point.x);
    Kernel kernel(fished);
    const Vector growth = kernel.growth(0, point.state), turnover = kernel.turnover(0, point.state);
    const Matrix whole = kernel.growth_slopes(0, point.state);
    std::vector<int> free;
    for (int i = 0; i < fished.size; ++i) {
      if (point.state[i] > 0 && !fished.is_constant(i)) free.push_back(i);
    }
    const int size = static_cast<int>(free.size());
    const auto scale = [&](int i) { return turnover[i] > 0 ? turnover[i] : 1; };
    Matrix slopes(size, size);
    for (int j = 0; j < size; ++j) {
      for (int i = 0; i < size; ++i) {
        slopes(i, j) = whole(free[i], free[j]) * point.state[free[j]] / scale(free[i]);
      }
    }
    const DenseLu factors(slopes);
    point.moves = Matrix(fished.size, count_);
    point.gradient.resize(count_);
    Vector direct(count_), shift(size);
    for (int k = 0; k < count_; ++k) {
      Vector x = point.x, state = point.state;
      x[k] += kFishingNudge;
      const Model nudged = model_at(x);
      Kernel there(nudged);
      const Vector pushed = there.growth(0, state);
      const auto rise = [&] {
        return (weighted_catch(nudged, there, state, weights_) / unit_ - point.total) /
               kFishingNudge;
      };
      direct[k] = rise();
      for (int i = 0; i < size; ++i)
        shift[i] = (growth[free[i]] - pushed[free[i]]) / scale(free[i]);
      factors.solve(shift.data());
      for (int i = 0; i < size; ++i) {
        point.moves(free[i], k) = shift[i] / kFishingNudge;
        state[free[i]] *= std::exp(shift[i]);
      }
      point.gradient[k] = rise();
    }
    return direct;
  }

  // What a fleet takes now sets both the unit of the objective and its first curvature.
  void start_curvature() {
    Point& point = here_.value();
    const Vector direct = find_slopes(point);
    unit_ = std::max({std::abs(point.total), largest_size(direct), 1e-300});
    point.total /= unit_;
    curvature_ = Matrix(count_, count_);
    for (int k = 0; k < count_; ++k) {
      point.gradient[k] /= unit_;
      curvature_(k, k) = std::abs(direct[k]) / unit_ / 2 + 1e-6;
    }
  }

  static double merit(const Point& point, double barrier) {
    double sum = 0;
    for (const double slack : point.slack) sum += std::log(slack);
    for (const double x : point.x) sum += std::log(x) + std::log(kMost - x);
    return point.total + barrier * sum;
  }

  // The gradient of the total and of the limits at a point, with the multipliers of another.
  Vector pull(const Point& point, const Point& weighing, double barrier) const {
    Vector sum = point.gradient;
    for (std::size_t s = 0; s < limited_.size(); ++s) {
      for (int k = 0; k < count_; ++k) {
        sum[k] += barrier / weighing.slack[s] * point.moves(limited_[s], k);
      }
    }
    return sum;
  }

  // Takes one of Newton's steps, and gives the gain that it promised.
  double take_step(double barrier) {
    const Point here = here_.value();
    Vector uphill = pull(here, here, barrier);
    Matrix bend = curvature_;
    for (int k = 0; k < count_; ++k) {
      const double x = here.x[k];
      uphill[k] += barrier / x - barrier / (kMost - x);
      bend(k, k) += barrier / (x * x) + barrier / ((kMost - x) * (kMost - x));
      for (std::size_t s = 0; s < limited_.size(); ++s) {
        const double weight =
            barrier / (here.slack[s] * here.slack[s]) * here.moves(limited_[s], k);
        for (int j = 0; j < count_; ++j) bend(j, k) += weight * here.moves(limited_[s], j);
      }
    }
    Vector step = uphill;
    DenseLu(bend).solve(step.data());
    const double gain = dot(step, uphill);
    if (!(gain > barrier / 10)) return std::isnan(gain) ? kInfinity : 0;

    Vector change(model_.size);
    multiply(here.moves, step.data(), change.data());
    double share = std::min(1.0, 1 / largest_size(change));
    for (int k = 0; k < count_; ++k) {
      share =
          std::min(share, 0.95 * (step[k] < 0 ? here.x[k] : kMost - here.x[k]) / std::abs(step[k]));
    }
    for (std::size_t s = 0; s < limited_.size(); ++s) {
      const double fall = -change[limited_[s]];
      if (fall > 0) share = std::min(share, 0.9 * here.slack[s] / fall);
    }
    for (int halving = 0; halving < 25; ++halving, share /= 2) {
      Vector x = here.x, state = here.state;
      for (int k = 0; k < count_; ++k) x[k] += share * step[k];
      for (int i = 0; i < model_.size; ++i) state[i] *= std::exp(share * change[i]);
      std::optional<Point> there = settle(x, state);
      if (!there || merit(*there, barrier) < merit(here, barrier) + 1e-4 * share * gain) continue;
      find_slopes(*there);
      learn(here, *there, barrier);
      here_ = std::move(there);
      return gain;
    }
    // Nothing along the step is better, so a small promise was only the error of the slopes.
    return gain < 1e-5 ? 0 : gain;
  }

  void learn(const Point& from, const Point& to, double barrier) {
    Vector step = to.x, change = pull(from, to, barrier), bent(count_);
    const Vector after = pull(to, to, barrier);
    for (int k = 0; k < count_; ++k) {
      step[k] -= from.x[k];
      change[k] -= after[k];
    }
    multiply(curvature_, step.data(), bent.data());
    const double expected = dot(step, bent), seen = dot(step, change);
    if (!(expected > 0)) return;
    const double trust = seen < 0.2 * expected ? 0.8 * expected / (expected - seen) : 1;
    for (int k = 0; k < count_; ++k) change[k] = trust * change[k] + (1 - trust) * bent[k];
    const double damped = dot(step, change);
    for (int k = 0; k < count_; ++k) {
      for (int j = 0; j < count_; ++j) {
        curvature_(j, k) += change[j] * change[k] / damped - bent[j] * bent[k] / expected;
      }
    }
  }

  const Model& model_;
  int parameter_;
  const std::vector<int>& indices_;
  int count_;
  const Vector &weights_, &least_;
  const Interrupt& interrupt_;
  std::vector<int> limited_;
  Vector units_;
  double unit_ = 1;
  std::optional<Point> here_;
  Matrix curvature_;
};

}  // namespace

std::optional<BestFishing> best_fishing(const Model& model, const Vector& state, int parameter,
                                        const std::vector<int>& indices, const Vector& weights,
                                        const Vector& least, const Interrupt& interrupt) {
  return Climb(model, state, parameter, indices, weights, least, interrupt).run();
}

}  // namespace trophodyn

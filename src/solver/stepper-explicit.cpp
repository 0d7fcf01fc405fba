#include <algorithm>
#include <boost/numeric/odeint/algebra/vector_space_algebra.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <vector>

#include "core/vector-ops.h"
#include "core/vector.h"
#include "solver/stepper.h"

namespace trophodyn {
namespace {

// Odeint forms its stages through these, which hand whole vectors to combine().
struct VectorOperations {
  template <class... Factors>
  struct Sum {
    explicit Sum(Factors... values) : factors{values...} {}
    template <class... Vectors>
    void operator()(Vector& out, const Vectors&... vectors) const {
      const double* const terms[] = {vectors.data()...};
      vector_ops().combine(sizeof...(Factors), factors, terms, out.data(),
                           static_cast<int>(out.size()));
    }
    double factors[sizeof...(Factors)];
  };
  template <class A, class B>
  using scale_sum2 = Sum<A, B>;
  template <class A, class B, class C>
  using scale_sum3 = Sum<A, B, C>;
  template <class A, class B, class C, class D>
  using scale_sum4 = Sum<A, B, C, D>;
  template <class A, class B, class C, class D, class E>
  using scale_sum5 = Sum<A, B, C, D, E>;
  template <class A, class B, class C, class D, class E, class F>
  using scale_sum6 = Sum<A, B, C, D, E, F>;
  template <class A, class B, class C, class D, class E, class F, class G>
  using scale_sum7 = Sum<A, B, C, D, E, F, G>;
};

namespace odeint = boost::numeric::odeint;
using Dopri5 =
    odeint::runge_kutta_dopri5<Vector, double, Vector, double, odeint::vector_space_algebra,
                               VectorOperations, odeint::always_resizer>;

class ExplicitStepper final : public Stepper {
 public:
  explicit ExplicitStepper(StepContext& context) : context_(context) {}

  void start(double time, const Vector& state, double step_size) override {
    time_ = old_time_ = time;
    step_size_ = step_size;
    state_ = state;
    slope_ = old_state_ = old_slope_ = error_ = state;
    context_.rates(time, state_, slope_);
    last_error_ = 1e-4;
  }

  void resume(double time, const std::vector<int>& kept) override {
    interpolate(time, error_);
    start(time, select(error_, kept), step_size_);
  }

  void empty(double time, const std::vector<int>& components) override {
    interpolate(time, error_);
    state_.swap(error_);
    for (const int i : components) state_[i] = 0;
    time_ = old_time_ = time;
    context_.rates(time, state_, slope_);
  }

  bool step(double limit) override {
    state_.swap(old_state_);
    slope_.swap(old_slope_);
    old_time_ = time_;
    double most_growth = 6;
    while (true) {
      if (too_short(step_size_)) {
        state_ = old_state_;
        slope_ = old_slope_;
        return false;
      }
      const double end = time_ + 1.01 * step_size_ >= limit ? limit : time_ + step_size_;
      const double step = end - time_;
      const double error = attempt(step);
      if (error <= 1) {
        // Gustafsson's control: looking back at the last error stops the step from oscillating.
        const double growth = 0.9 * std::pow(error, -0.17) * std::pow(last_error_, 0.04);
        const double proposal = step * std::clamp(growth, 0.2, most_growth);
        step_size_ = end == limit ? std::max(step_size_, proposal) : proposal;
        last_error_ = std::max(error, 1e-4);
        time_ = end;
        return true;
      }
      ++context_.counts.rejections;
      step_size_ = std::min(step, step_size_) * std::max(0.2, 0.9 * std::pow(error, -0.2));
      most_growth = 1;
    }
  }

  void interpolate(double time, Vector& out) const override {
    out.resize(state_.size());
    if (time == time_) {
      out = state_;
    } else {
      method_.calc_state(time, out, old_state_, old_slope_, old_time_, state_, slope_, time_);
    }
  }

  const Vector& state() const override { return state_; }
  const Vector& slope() const override { return slope_; }

  // The last two stages are at the same time, so their difference quotient is a rate of
  // relaxation, and mostly the fastest (Hairer and Wanner, section IV.2).
  bool seems_stiff() const override {
    double states = 0, slopes = 0;
    const double* const floors = context_.system->error_floors();
    for (std::size_t i = 0; i < state_.size(); ++i) {
      const double weight = floors != nullptr ? 1 / (std::abs(state_[i]) + floors[i]) : 1;
      states = std::max(states, weight * std::abs(state_[i] - (*stage_state_)[i]));
      slopes = std::max(slopes, weight * std::abs(slope_[i] - (*stage_slope_)[i]));
    }
    // The method turns unstable near 3.3, and is held back well before.
    return (time_ - old_time_) * slopes > states;
  }

 private:
  double attempt(double step) {
    const auto rates = [this](const Vector& state, Vector& out, double time) {
      context_.rates(time, state, out);
      if (&state == &state_) return;
      stage_state_ = &state;
      stage_slope_ = &out;
    };
    method_.do_step(rates, old_state_, old_slope_, time_, state_, slope_, step, error_);
    context_.counts.work += 100 + 4.0 * static_cast<double>(state_.size());
    return context_.norm(error_, old_state_);
  }

  StepContext& context_;
  Dopri5 method_;
  Vector state_, slope_, old_state_, old_slope_, error_;
  const Vector* stage_state_ = nullptr;
  const Vector* stage_slope_ = nullptr;
  double old_time_ = 0;
  double last_error_ = 0;
};

}  // namespace

std::unique_ptr<Stepper> make_explicit_stepper(StepContext& context) {
  return std::make_unique<ExplicitStepper>(context);
}

}  // namespace trophodyn

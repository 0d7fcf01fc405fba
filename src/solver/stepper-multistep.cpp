// Multistep methods of variable order in Nordsieck's form: history_[k] is h^k u^(k) / k! of the
// polynomial through the last steps. Adams's formulas are corrected by plain iteration. The
// backward differentiation formulas use Newton's, where one factorisation serves many steps.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "core/vector-ops.h"
#include "core/vector.h"
#include "solver/multistep-formula.h"
#include "solver/newton-solver.h"
#include "solver/stepper.h"

namespace trophodyn {
namespace {

// How much longer a step of this order could be, given its error and a margin of safety.
double allowed_growth(double error, int order, double margin) {
  return 1 / (std::pow(margin * error, 1.0 / (order + 1)) + 1e-6);
}

struct History {
  std::array<Vector, kHighestOrder + 1> terms;
  std::array<double*, kHighestOrder + 1> rows{};

  void link() {
    for (int k = 0; k <= kHighestOrder; ++k) rows[k] = terms[k].data();
  }
  void reset(std::size_t size) {
    for (Vector& term : terms) term.assign(size, 0);
    link();
  }
  Vector& operator[](int k) { return terms[k]; }
  const Vector& operator[](int k) const { return terms[k]; }
};

class MultistepStepper final : public Stepper {
 public:
  MultistepStepper(StepContext& context, bool stiff)
      : context_(context), family_(stiff ? backward_formulas() : adams_formulas()) {
    if (stiff) solver_.emplace(context);
  }

  void start(double time, const Vector& state, double step_size) override {
    time_ = time;
    step_size_ = (time + step_size) - time;
    history_.reset(state.size());
    std::copy(state.begin(), state.end(), history_[0].begin());
    order_ = 1;
    tested_ = false;
    match_system();
  }

  void resume(double time, const std::vector<int>& kept) override {
    glide_to(time);
    for (Vector& term : history_.terms) term = select(term, kept);
    history_.link();
    match_system();
  }

  void empty(double time, const std::vector<int>& components) override {
    if (time != time_) glide_to(time);
    for (Vector& term : history_.terms) {
      for (const int i : components) term[i] = 0;
    }
    context_.rates(time, history_[0], slope_);
    for (const int i : components) history_[1][i] = step_size_ * slope_[i];
  }

  bool step(double limit) override {
    rescale(std::min(pending_growth_, context_.system->longest_step() / step_size_));
    pending_growth_ = 1;
    // If the time left is too short for a step, the polynomial is extrapolated to the limit. The
    // step size is a guide to that only once a step has been accepted, because a run that starts at
    // rest begins with an enormous one.
    if (tested_ ? limit - time_ < 1e-6 * step_size_ : too_short(limit - time_)) {
      glide_to(limit);
      return true;
    }
    for (int failures = 0; !too_short(step_size_); ++failures) {
      const bool lands = time_ + 1.0001 * step_size_ >= limit;
      if (lands) rescale((limit - time_) / step_size_);
      const double end = lands ? limit : time_ + step_size_;
      ops_.shift(order_, 1, history_.rows.data(), predicted_.rows.data(), size());
      context_.counts.work += 150 + 0.3 * (order_ + 6) * size();
      const double error = correct(end) ? norm(correction_) * formula().error : kInfinity;
      if (error <= 1) {
        accept(end, error);
        return true;
      }
      ++context_.counts.rejections;
      retreat(error, failures);
    }
    return false;
  }

  void interpolate(double time, Vector& out) const override {
    StepCoefficients powers{1};
    const double distance = time == time_ ? 0 : (time - time_) / step_size_;
    for (int k = 1; k <= order_; ++k) powers[k] = powers[k - 1] * distance;
    out.resize(size());
    ops_.combine(order_ + 1, powers.data(), history_.rows.data(), out.data(), size());
  }

  const Vector& state() const override { return history_[0]; }
  const Vector& slope() const override { return slope_; }
  // Plain iteration contracts by the step times the fastest rate over the second weight.
  bool seems_stiff() const override {
    return measured_contraction_ * formula().weights[1] > (order_ > 5 ? 0.8 : 0.4);
  }

 private:
  int size() const { return static_cast<int>(history_[0].size()); }
  const StepFormula& formula() const { return family_.orders[order_]; }

  double norm(const Vector& error) const { return context_.norm(error, history_[0]); }

  void scale(Vector& out, double factor, const Vector& x) const {
    const double* const term = x.data();
    ops_.combine(1, &factor, &term, out.data(), size());
  }

  void add(Vector& out, const Vector& x, double factor, const Vector& y) const {
    const double factors[] = {1, factor};
    const double* const terms[] = {x.data(), y.data()};
    ops_.combine(2, factors, terms, out.data(), size());
  }

  void glide_to(double time) {
    const double distance = (time - time_) / step_size_;
    ops_.shift(order_, distance, history_.rows.data(), history_.rows.data(), size());
    time_ = time;
  }

  // Takes the first derivative from the system, which may just have changed.
  void match_system() {
    slope_ = correction_ = last_correction_ = trial_ = change_ = Vector(size());
    predicted_.reset(size());
    context_.rates(time_, history_[0], slope_);
    scale(history_[1], step_size_, slope_);
    if (solver_) solver_->forget();
    pending_growth_ = contraction_ = 1;
    measured_contraction_ = 0;
    steps_to_wait_ = order_ + 1;
  }

  void rescale(double factor) {
    if (factor == 1) return;
    // The step is rounded so that adding it to the time is exact.
    const double step = (time_ + step_size_ * factor) - time_;
    factor = step / step_size_;
    double power = 1;
    for (int k = 1; k <= order_; ++k) scale(history_[k], power *= factor, history_[k]);
    step_size_ = step;
    steps_to_wait_ = order_ + 1;
    if (!solver_) contraction_ = std::min(1.0, contraction_ * factor);
  }

  // Finds the correction to the predicted state, with fresh derivatives if the old ones fail.
  bool correct(double end) {
    const double gamma = step_size_ / formula().weights[1];
    if (!solver_) return iterate(end, gamma);
    if (solver_->serves(gamma) && iterate(end, gamma)) return true;
    solver_->prepare(end, predicted_[0], gamma);
    contraction_ = 1;
    return iterate(end, gamma);
  }

  bool iterate(double end, double gamma) {
    // Trust in the last measured contraction fades, so that it is measured again now and then.
    contraction_ = std::min(1.0, 1.1 * contraction_ + 0.002);
    double last = 0;
    for (int iteration = 0; iteration < 4; ++iteration) {
      Vector& update = iteration == 0 ? correction_ : change_;
      context_.rates(end, iteration == 0 ? predicted_[0] : trial_, change_);
      const double factors[] = {gamma, -1 / formula().weights[1], -1};
      const double* const terms[] = {change_.data(), predicted_[1].data(), correction_.data()};
      ops_.combine(iteration == 0 ? 2 : 3, factors, terms, update.data(), size());
      if (solver_ && !solver_->solve(update, gamma)) return false;
      const double length = norm(update);
      if (length == kInfinity || (iteration > 0 && length > 2 * last)) return false;
      if (iteration > 0) {
        measured_contraction_ = last > 0 ? length / last : 0;
        contraction_ = std::max(0.3 * contraction_, measured_contraction_);
        add(correction_, correction_, 1, change_);
      }
      // Adams's formulas of high order are all but unstable with a single evaluation.
      const bool enough = solver_ || iteration > 0;
      const double remainder = length * std::min(1.0, contraction_);
      if (enough && remainder * (solver_ ? 1 : 3 * formula().error) <= 0.1) return true;
      add(trial_, predicted_[0], 1, correction_);
      last = length;
    }
    return false;
  }

  void accept(double end, double error) {
    ops_.spread(order_ + 1, formula().weights.data(), correction_.data(), predicted_.rows.data(),
                history_.rows.data(), size());
    scale(slope_, 1 / step_size_, history_[1]);
    time_ = end;
    tested_ = true;
    if (--steps_to_wait_ <= 0) plan_next_step(error);
    last_correction_.swap(correction_);
  }

  double growth_at_lower_order() const {
    if (order_ == 1) return 0;
    return allowed_growth(norm(history_[order_]) * formula().error_below, order_ - 1, 6);
  }

  // Above order 2 the backward formulas keep a fast, lightly damped oscillation ringing at the size
  // of the tolerance, and the step stalls. The sign is differences that do not fall with order.
  // Order 2 then gets a spell in which to damp it; spells grow rarer, in case the oscillation is
  // real.
  bool is_ringing(double error) {
    if (!solver_ || order_ <= 2) return false;
    const bool rough = error > 0.25 * norm(history_[order_]) * formula().error_below;
    rough_plans_ = std::max(0, rough_plans_ + (rough ? 1 : -2));
    if (rough_plans_ < ringing_patience_) return false;
    rough_plans_ = 0;
    ringing_patience_ = std::min(2 * ringing_patience_, 10000);
    return true;
  }

  void plan_next_step(double error) {
    if (is_ringing(error)) {
      order_ = 2;
      steps_to_wait_ = 3;
      damping_plans_ = 80;
      return;
    }
    damping_plans_ = std::max(0, damping_plans_ - 1);
    const double same = allowed_growth(error, order_, 6);
    const double lower = growth_at_lower_order();
    double higher = 0;
    if (order_ < (damping_plans_ > 0 ? 2 : family_.top_order)) {
      add(change_, correction_, -1, last_correction_);
      higher = allowed_growth(norm(change_) * formula().error_above, order_ + 1, 10);
    }
    const double best = std::max({same, lower, higher});
    // A small change is not worth the wait that follows it, still less a new factorisation.
    if (best > 0.9 && best < (solver_ ? 1.3 : 1.1)) {
      steps_to_wait_ = 2;
      return;
    }
    pending_growth_ = std::min(best, 10.0);
    if (best == higher) {
      scale(history_[order_ + 1], formula().weights[order_] / (order_ + 1), correction_);
      ++order_;
    } else if (best == lower) {
      --order_;
    }
  }

  void retreat(double error, int failures) {
    if (failures >= 3) {
      // The history no longer describes the solution.
      start(time_, Vector(history_[0]), 0.1 * step_size_);
    } else if (error == kInfinity) {
      rescale(0.25);
    } else {
      const double same = allowed_growth(error, order_, 6);
      const double lower = growth_at_lower_order();
      if (lower > same) --order_;
      rescale(std::clamp(std::max(same, lower), 0.1, failures == 0 ? 0.9 : 0.3));
    }
  }

  StepContext& context_;
  const FormulaFamily& family_;
  const VectorOps& ops_ = vector_ops();
  std::optional<NewtonSolver> solver_;
  History history_, predicted_;
  Vector slope_, correction_, last_correction_, trial_, change_;
  int order_ = 1;
  bool tested_ = false;  // whether a step has been accepted since the start
  int steps_to_wait_ = 0;
  int rough_plans_ = 0, ringing_patience_ = 40, damping_plans_ = 0;
  double pending_growth_ = 1;
  double contraction_ = 1;
  double measured_contraction_ = 0;
};

}  // namespace

std::unique_ptr<Stepper> make_adams_stepper(StepContext& context) {
  return std::make_unique<MultistepStepper>(context, false);
}

std::unique_ptr<Stepper> make_stiff_stepper(StepContext& context) {
  return std::make_unique<MultistepStepper>(context, true);
}

}  // namespace trophodyn

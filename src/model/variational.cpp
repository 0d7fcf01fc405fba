#include "model/variational.h"

#include <cstddef>
#include <vector>

#include "core/vector-ops.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/forcing.h"
#include "model/kernel.h"
#include "model/layout.h"
#include "model/model.h"

namespace trophodyn {

VariationalSystem::VariationalSystem(const Model& model, const std::vector<int>& kept,
                                     const Layout& layout, int count,
                                     const std::vector<Influence>& influences)
    : model_(model),
      kept_(kept),
      layout_(layout),
      kernel_(model, kept, layout),
      variables_(static_cast<int>(kept.size())),
      count_(count) {
  const Selection selection(model, kept);
  for (const Influence& influence : influences) {
    const int position = model.parameter_moved_by(influence.parameter, influence.index);
    const Parameter& parameter = model.parameters[position];
    const int whole =
        influence.parameter < 0 ? model.forcing[influence.index].index : influence.index;
    const int index = selection.position(parameter.per, whole);
    if (index >= 0) acting_.push_back({influence, position, index, parameter.values[whole]});
  }
}

// For several tangents of a small model, products with the whole Jacobian are quicker than those
// with its factors.
bool VariationalSystem::is_dense() const { return count_ > 1 && variables_ <= 150; }

double VariationalSystem::cost() const {
  return is_dense() ? kernel_.cost() * (6 + 0.3 * count_) + 20.0 * count_
                    : kernel_.cost() * (count_ + 4);
}

void VariationalSystem::rates(double time, const double* state, double* out) {
  kernel_.linearise(time, state);
  kernel_.linearised_rates(out);
  if (is_dense()) {
    kernel_.jacobian(slopes_);
    padded_.assign(slopes_);
    vector_ops().multiply_each(padded_, state + variables_, count_, out + variables_);
  } else {
    for (int at = variables_; at < size(); at += variables_) {
      kernel_.jacobian_times(state + at, out + at);
    }
  }
  for (const Acting& acting : acting_) {
    double* const rates = out + static_cast<std::size_t>(acting.whole.tangent + 1) * variables_;
    kernel_.add_sensitivity(time, acting.parameter, acting.index, value_slope(acting, time), rates);
  }
}

// The slope along its tangent of the value as it now stands.
double VariationalSystem::value_slope(const Acting& acting, double time) const {
  const Influence& whole = acting.whole;
  const double now = kernel_.value(acting.parameter, acting.index);
  // Waves, modifiers and warming all multiply a value, and its slope with it.
  if (whole.parameter >= 0) return whole.slope * (acting.value == 0 ? 1 : now / acting.value);
  const auto& [parameter, index, amplitude, wave] = model_.forcing[whole.index];
  const double signal = wave.at(wave.shape == WaveShape::sinusoidal ? time : held_.value_or(time));
  const double change = whole.parameter == kAmplitude ? signal : amplitude * wave.phase_slope(time);
  return now == 0 ? 0 : whole.slope * now * change / (1 + amplitude * signal);
}

void VariationalSystem::align(Kernel& other) const {
  if (held_) other.hold_switches(*held_);
  for (std::size_t k = 0; k < kernel_.conditions().size(); ++k) {
    other.conditions()[k]->held = kernel_.conditions()[k]->held;
  }
}

void VariationalSystem::linearise(double time, const double* state) {
  if (!spare_) spare_.emplace(model_, kept_, layout_);
  align(*spare_);
  spare_->linearise(time, state);
}

void VariationalSystem::jacobian_times(const double* direction, double* out) {
  for (int at = 0; at < size(); at += variables_) spare_->jacobian_times(direction + at, out + at);
}

void VariationalSystem::jacobian_diagonal(double* out) {
  for (int at = 0; at < size(); at += variables_) spare_->jacobian_diagonal(out + at);
}

void VariationalSystem::hold_switches(double time) {
  held_ = time;
  kernel_.hold_switches(time);
}

// A parameter can reach a margin through any driver, so this takes central differences.
Vector VariationalSystem::margin_slopes(int condition, double time, const double* state) const {
  constexpr double kNudge = 1e-4;
  Vector slopes(count_), rates(variables_);
  for (int tangent = 0; tangent < count_ && !acting_.empty(); ++tangent) {
    for (const double nudge : {kNudge, -kNudge}) {
      Model nudged = model_;
      for (const Acting& acting : acting_) {
        const Influence& moved = acting.whole;
        if (moved.tangent != tangent) continue;
        nudged.value(moved.parameter, moved.index) += nudge * moved.slope;
      }
      Kernel kernel(nudged, kept_, layout_);
      align(kernel);
      kernel.rates(time, state, rates.data());
      slopes[tangent] += kernel.conditions()[condition]->margin / (2 * nudge);
    }
  }
  return slopes;
}

}  // namespace trophodyn

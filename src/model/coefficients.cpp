#include "model/coefficients.h"

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "core/vector-ops.h"
#include "core/vector.h"
#include "model/drivers.h"
#include "model/equations.h"
#include "model/forcing.h"
#include "model/term.h"

namespace trophodyn {

Coefficients::Coefficients(Equations& equations, const Evaluators& evaluators)
    : evaluators_(evaluators), size_(equations.size) {
  std::size_t count = 2 * size_;
  for (const auto& evaluator : evaluators_) count += evaluator->coefficient_count();
  values_.resize(count);
  stays_packed_.resize(evaluators_.size());
  pack();
  index_drivers();
  if (!equations.forcing.empty()) index_forcing(equations);
  moves_ = !forced_.empty() || !modifiers_.empty() || !series_.empty() || !scalings_.empty();
  for (std::size_t k = 0; k < evaluators_.size() && moves_; ++k) {
    stays_packed_[k] = 1;
    for (int p = 0; p < static_cast<int>(equations.parameters.size()); ++p) {
      if (!equations.is_driven(p)) continue;
      if (evaluators_[k]->repacks_for(equations.parameters[p].values)) stays_packed_[k] = 0;
    }
    if (evaluators_[k]->coefficient_count() == 0) stays_packed_[k] = 0;
  }
}

void Coefficients::pack() {
  std::fill_n(values_.begin(), 2 * size_, 0.0);
  Packing out{values_.data(), values_.data() + size_, values_.data() + 2 * size_};
  for (std::size_t k = 0; k < evaluators_.size(); ++k) {
    if (stays_packed_[k] == 0) evaluators_[k]->pack(out);
    out.coefficients += evaluators_[k]->coefficient_count();
  }
}

void Coefficients::index_drivers() {
  std::map<const double*, std::vector<int>> drivers_of;
  for (const auto& evaluator : evaluators_) {
    if (evaluator->has_switches()) switching_.push_back(evaluator.get());
    auto* const moving = dynamic_cast<Driver*>(evaluator.get());
    if (moving == nullptr) continue;
    if (auto* const series = dynamic_cast<TimeSeries*>(moving)) series_.push_back(series);
    if (auto* const scaling = dynamic_cast<Scaling*>(moving)) scalings_.push_back(scaling);
    auto* const modifier = dynamic_cast<Modifier*>(moving);
    if (modifier == nullptr) continue;
    for (int row = 0; row < static_cast<int>(modifier->targets.size()); ++row) {
      const int driver = static_cast<int>(modifiers_.size());
      modifiers_.push_back({modifier, row});
      for (const auto& [parameter, index] : modifier->targets[row]) {
        double& value = parameter->values[index];
        modified_.push_back({&value, value, 0, driver, parameter});
        drivers_of[&value].push_back(driver);
      }
    }
  }
  for (const Target& target : modified_) {
    std::vector<int>& others = co_modifiers_.emplace_back(drivers_of[target.value]);
    others.erase(std::find(others.begin(), others.end(), target.driver));
  }
  factors_.resize(modifiers_.size());
  by_factor_.resize(modified_.size());
}

void Coefficients::index_forcing(Equations& equations) {
  std::vector<bool> packed;
  for (const Parameter& parameter : equations.parameters) {
    const auto packs = [&](const auto& evaluator) { return evaluator->packs(parameter.values); };
    const auto reads = [&](const auto& evaluator) { return evaluator->reads(parameter.values); };
    packed.push_back(std::any_of(evaluators_.begin(), evaluators_.end(), packs) &&
                     std::none_of(evaluators_.begin(), evaluators_.end(), reads));
  }
  std::set<std::pair<int, const double*>> seen;
  bool linear = modifiers_.empty() && series_.empty() && scalings_.empty();
  for (const Forcing& forcing : equations.forcing) {
    Parameter& parameter = equations.parameters[forcing.parameter];
    const auto known = std::find(waves_.begin(), waves_.end(), forcing.wave);
    double& value = parameter.values[forcing.index];
    forced_.push_back({&value, value, forcing.amplitude, static_cast<int>(known - waves_.begin())});
    if (known == waves_.end()) waves_.push_back(forcing.wave);
    // Two waves on one value, or on one link, multiply each other, so the packed values are then
    // not linear in the signals.
    const bool on_link = parameter.per == Per::link;
    linear = seen.emplace(forcing.index, on_link ? nullptr : &value).second && linear;
    if (!packed[forcing.parameter]) unpacked_.push_back(forced_.back());
  }
  signals_.resize(waves_.size());
  if (!linear || waves_.size() > 8) return;
  linear_forcing_.push_back(values_);
  for (std::size_t w = 0; w < waves_.size(); ++w) {
    Vector alone(waves_.size(), 0);
    alone[w] = 1;
    set_forced(alone, forced_);
    pack();
    Vector change = values_;
    for (std::size_t k = 0; k < change.size(); ++k) change[k] -= linear_forcing_[0][k];
    linear_forcing_.push_back(std::move(change));
  }
  for (const Vector& row : linear_forcing_) linear_rows_.push_back(row.data());
  linear_factors_.assign(linear_rows_.size(), 1);
}

void Coefficients::set_forced(const Vector& signals, const std::vector<Target>& targets) {
  for (const Target& target : targets) *target.value = target.base;
  apply_waves(signals, targets);
}

void Coefficients::apply_waves(const Vector& signals, const std::vector<Target>& targets) {
  for (const Target& target : targets) {
    *target.value *= 1 + target.amplitude * signals[target.driver];
  }
}

void Coefficients::move_parameters(const State& state, bool whole) {
  bool changed = forced_time_ == kInfinity || !modifiers_.empty();
  for (std::size_t w = 0; w < waves_.size() && state.time != forced_time_; ++w) {
    if (waves_[w].shape != WaveShape::sinusoidal) continue;
    signals_[w] = waves_[w].at(state.time);
    changed = true;
  }
  for (const TimeSeries* const series : series_) {
    changed = changed || (state.time != forced_time_ && !series->is_level());
  }
  forced_time_ = state.time;
  if (!changed && !whole) return;
  if (linear_forcing_.empty()) {
    if (!changed) return;
    for (Scaling* const scaling : scalings_) scaling->restore();
    for (const Target& target : modified_) *target.value = target.base;
    for (const Target& target : forced_) *target.value = target.base;
    for (TimeSeries* const series : series_) series->set(state.time);
    apply_waves(signals_, forced_);
    modify(state);
    pack();
    return;
  }
  set_forced(signals_, whole ? forced_ : unpacked_);
  std::copy(signals_.begin(), signals_.end(), linear_factors_.begin() + 1);
  vector_ops().combine(static_cast<int>(linear_rows_.size()), linear_factors_.data(),
                       linear_rows_.data(), values_.data(), static_cast<int>(values_.size()));
}

// A value below its least becomes NaN, so that no solver accepts the state. A factor that only
// touches 0 may pass it by the solver's error, which is no breach.
void Coefficients::reject_breaches(const State& state) {
  constexpr double kSlack = 1e-6;
  for (std::size_t k = 0; k < modified_.size(); ++k) {
    const Target& target = modified_[k];
    if (!(*target.value < target.parameter->least - kSlack * std::abs(by_factor_[k]))) continue;
    *target.value = kMissing;
    modifiers_[target.driver].modifier->blame(state, *target.parameter);
  }
}

void Coefficients::modify(const State& state) {
  for (std::size_t m = 0; m < modifiers_.size(); ++m) {
    factors_[m] = modifiers_[m].modifier->factor(state, modifiers_[m].row);
  }
  for (std::size_t k = 0; k < modified_.size(); ++k) {
    by_factor_[k] = *modified_[k].value;
    for (const int other : co_modifiers_[k]) by_factor_[k] *= factors_[other];
  }
  for (const Target& target : modified_) *target.value *= factors_[target.driver];
  reject_breaches(state);
  for (Scaling* const scaling : scalings_) {
    scaling->scale();
    for (std::size_t k = 0; k < modified_.size(); ++k) {
      by_factor_[k] *= scaling->factor_on(modified_[k].value);
    }
  }
}

void Coefficients::add_sensitivity(const State& state, const Vector& parameter, int index,
                                   Sensitivity& out) const {
  for (const auto& evaluator : evaluators_)
    evaluator->add_sensitivity(state, parameter, index, out);
  for (const Scaling* const scaling : scalings_) {
    for (const auto& [moved, at, slope] : scaling->dependents(parameter, index)) {
      Sensitivity part;
      for (const auto& evaluator : evaluators_) evaluator->add_sensitivity(state, *moved, at, part);
      out.add(part, slope);
    }
  }
}

// A parameter of a modifier's formula acts through the values that the factor multiplies.
void Coefficients::add_whole_sensitivity(const State& state, const Vector& parameter, int index,
                                         Sensitivity& out) const {
  add_sensitivity(state, parameter, index, out);
  auto by_factor = by_factor_.begin();
  for (const auto& [modifier, own_row] : modifiers_) {
    const double slope = modifier->sensitivity(state, own_row, parameter, index);
    for (const auto& [moved, at] : modifier->targets[own_row]) {
      Sensitivity part;
      if (slope != 0) add_sensitivity(state, moved->values, at, part);
      out.add(part, *by_factor++ * slope);
    }
  }
}

// The chain rule: from a variable to the factor, to the parameter, to the rates.
void Coefficients::add_slopes(const State& state, const Vector& stretch, Slopes& out) const {
  auto by_factor = by_factor_.begin();
  Sensitivity sensitivity;
  for (const auto& [modifier, own_row] : modifiers_) {
    const std::vector<Sensitivity::Entry> gradient = modifier->gradient(state, own_row);
    for (const auto& [moved, at] : modifier->targets[own_row]) {
      sensitivity.growth.clear();
      sensitivity.inflow.clear();
      if (!gradient.empty()) add_sensitivity(state, moved->values, at, sensitivity);
      for (const auto& [column, slope] : gradient) {
        const double change = *by_factor * slope * stretch[column];
        for (const auto& [row, value] : sensitivity.growth) {
          out.add_growth(row, column, value * change);
        }
        for (const auto& [row, value] : sensitivity.inflow) {
          out.inflow.push_back({row, column, value * change});
        }
      }
      ++by_factor;
    }
  }
}

double Coefficients::next_switch(double time) const {
  double next = kInfinity;
  for (const Wave& wave : waves_) next = std::min(next, wave.next_switch(time));
  for (const Evaluator* const term : switching_) next = std::min(next, term->next_switch(time));
  return next;
}

void Coefficients::hold_switches(double time) {
  for (std::size_t w = 0; w < waves_.size(); ++w) signals_[w] = waves_[w].at(time);
  for (Evaluator* const term : switching_) term->hold_switches(time);
  forced_time_ = kInfinity;
}

double Coefficients::longest_step() const {
  double longest = kInfinity;
  for (const Wave& wave : waves_) {
    if (wave.shape == WaveShape::sinusoidal) longest = std::min(longest, wave.period / 8);
  }
  return longest;
}

}  // namespace trophodyn

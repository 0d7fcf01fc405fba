#include "model/kernel.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <sstream>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/matrix.h"
#include "core/vector-ops.h"
#include "core/vector.h"
#include "model/coefficients.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/layout.h"
#include "model/model.h"
#include "model/term.h"

namespace trophodyn {
namespace {

// Growth below minus this counts as minus infinity. It comes from a flow that drains a population
// at a fixed rate, however rare the population is.
constexpr double kUnbounded = 1e60;

Evaluators bind_terms(const Model& model, Equations& part, const Selection& selection) {
  Evaluators evaluators;
  evaluators.reserve(model.terms.size());
  for (const auto& term : model.terms) term->prepare(part);
  for (const auto& term : model.terms) evaluators.push_back(term->bind(part, selection));
  for (const auto& evaluator : evaluators) evaluator->meet(evaluators);
  return evaluators;
}

}  // namespace

Kernel::Kernel(const Model& model, const Selection& selection, Layout layout)
    : equations_(selection.apply(model)),
      layout_(std::move(layout)),
      evaluators_(bind_terms(model, equations_, selection)),
      coefficients_(equations_, evaluators_),
      longest_step_(coefficients_.longest_step()),
      biomass_(equations_.size) {
  for (const auto& evaluator : evaluators_) {
    cost_ += evaluator->cost();
    sudden_ = sudden_ || evaluator->changes_suddenly();
    evaluator->add_conditions(conditions_);
    if (evaluator->has_rates()) with_rates_.push_back(evaluator.get());
  }
  for (const auto& term : model.terms) {
    for (const double period : term->periods(model))
      limit_step(period / (sudden_ ? kCloseSteps : 8));
  }
  for (int i = 0; i < equations_.size; ++i) {
    if (is_constant(i)) constants_.push_back(i);
    if (equations_.is_open(i)) open_.push_back({i});
    // Terms add inflow to a constant variable too, where it is ignored.
    if (equations_.variables[i].open) inflow_.resize(equations_.size);
  }
}

State Kernel::load(double time, const Vector& biomass) {
  biomass_ = biomass;
  const State state{time, biomass_.data(), nullptr, fault_};
  coefficients_.hold_switches(time);
  coefficients_.update(state, true);
  return state;
}

State Kernel::load_coordinates(double time, const double* coordinates, bool whole) {
  layout_.expand(coordinates, biomass_);
  State state{time, biomass_.data(), coordinates, fault_};
  if (!open_.empty()) {
    log_biomass_.assign(coordinates, coordinates + size());
    for (const OpenRow& row : open_) {
      // Finite, so that a power of 0 still gives 1.
      log_biomass_[row.variable] = std::max(std::log(biomass_[row.variable]), -1e300);
    }
    state.log_biomass = log_biomass_.data();
  }
  coefficients_.update(state, whole);
  return state;
}

inline void Kernel::evaluate(const State& state, double* growth) {
  vector_ops().multiply_add(coefficients_.own_rate(), 1, coefficients_.own_slope(), state.biomass,
                            growth, size());
  std::fill(inflow_.begin(), inflow_.end(), 0.0);
  const Rates out{growth, inflow_.data()};
  for (Evaluator* const evaluator : with_rates_) evaluator->add_rates(state, out);
  for (const int i : constants_) growth[i] = 0;
}

void Kernel::rates(double time, const double* state, double* out) {
  evaluate(load_coordinates(time, state, false), out);
  to_coordinates(out);
}

void Kernel::linearised_rates(double* out) const {
  std::copy(growth_.begin(), growth_.end(), out);
  to_coordinates(out);
}

// Turns the growth that evaluate() gave into the rates of the coordinates.
void Kernel::to_coordinates(double* out) const {
  for (const OpenRow& row : open_) {
    const int i = row.variable;
    out[i] = (biomass_[i] * out[i] + inflow_[i]) / layout_.stretch(i, biomass_[i]);
  }
}

void Kernel::differentiate(const State& state, bool in_coordinates) {
  growth_.resize(size());
  evaluate(state, growth_.data());
  if (in_coordinates) {
    stretch_ = biomass_;
  } else {
    stretch_.assign(size(), 1);
  }
  for (OpenRow& row : open_) {
    const int i = row.variable;
    if (in_coordinates) stretch_[i] = layout_.stretch(i, biomass_[i]);
    row.by_inflow = 1 / stretch_[i];
    row.by_growth = biomass_[i] / stretch_[i];
    row.diagonal = growth_[i];
    // The stretch itself grows with the coordinate, at a rate that equals the biomass.
    const double rate = row.by_growth * growth_[i] + row.by_inflow * inflow_[i];
    if (in_coordinates) row.diagonal -= rate * row.by_growth;
  }
  slopes_.own.resize(size());
  vector_ops().multiply_add(nullptr, 1, coefficients_.own_slope(), stretch_.data(),
                            slopes_.own.data(), size());
  slopes_.growth.clear();
  slopes_.inflow.clear();
  for (const auto& evaluator : evaluators_) evaluator->linearise(state, stretch_, slopes_);
  coefficients_.add_slopes(state, stretch_, slopes_);
  for (Slopes::Entry& entry : slopes_.inflow) entry.value /= stretch_[entry.row];
}

void Kernel::linearise(double time, const double* state) {
  differentiate(load_coordinates(time, state, true), true);
}

void Kernel::jacobian(Matrix& out) {
  out.rows = out.cols = size();
  out.values.assign(static_cast<std::size_t>(size()) * size(), 0);
  for (int i = 0; i < size(); ++i) out(i, i) = slopes_.own[i];
  for (const auto& [row, column, value] : slopes_.growth) out(row, column) += value;
  for (const auto& evaluator : evaluators_) evaluator->add_kept_slopes(out);
  for (const OpenRow& row : open_) {
    const int i = row.variable;
    for (int j = 0; j < size(); ++j) out(i, j) = row.by_growth > 0 ? row.by_growth * out(i, j) : 0;
    out(i, i) += row.diagonal;
  }
  for (const auto& [row, column, value] : slopes_.inflow) out(row, column) += value;
  for (const int i : constants_) {
    for (int j = 0; j < size(); ++j) out(i, j) = 0;
  }
}

void Kernel::jacobian_times(const double* direction, double* out) {
  vector_ops().multiply_add(nullptr, 1, slopes_.own.data(), direction, out, size());
  for (const auto& [row, column, value] : slopes_.growth) out[row] += value * direction[column];
  for (const auto& evaluator : evaluators_) evaluator->add_kept_slopes_times(direction, out);
  for (const OpenRow& row : open_) {
    const int i = row.variable;
    out[i] = (row.by_growth > 0 ? row.by_growth * out[i] : 0) + row.diagonal * direction[i];
  }
  for (const auto& [row, column, value] : slopes_.inflow) out[row] += value * direction[column];
  for (const int i : constants_) out[i] = 0;
}

void Kernel::jacobian_diagonal(double* out) {
  std::copy(slopes_.own.begin(), slopes_.own.end(), out);
  for (const OpenRow& row : open_) {
    const int i = row.variable;
    out[i] = (row.by_growth > 0 ? row.by_growth * out[i] : 0) + row.diagonal;
  }
  for (const auto& [row, column, value] : slopes_.inflow) out[row] += row == column ? value : 0;
  for (const int i : constants_) out[i] = 0;
}

void Kernel::add_sensitivity(double time, int parameter, int index, double factor, double* out) {
  const State state{time, biomass_.data(), nullptr, fault_};
  coefficients_.add_whole_sensitivity(state, equations_.parameters[parameter].values, index,
                                      found_);
  for (const auto& [i, value] : found_.growth) {
    if (is_constant(i)) continue;
    out[i] += factor * value * (is_open(i) ? biomass_[i] / stretch_[i] : 1);
  }
  for (const auto& [i, value] : found_.inflow) {
    if (is_open(i)) out[i] += factor * value / stretch_[i];
  }
  found_.growth.clear();
  found_.inflow.clear();
}

Vector Kernel::invaders(double time, Vector biomass) {
  const State state = load(time, biomass);
  growth_.resize(size());
  evaluate(state, growth_.data());
  for (Evaluator* const term : with_rates_) {
    term->settle_invaders(state, growth_.data(), biomass.data());
  }
  return biomass;
}

Vector Kernel::growth(double time, const Vector& biomass) {
  Vector out(size());
  const State state = load(time, biomass);
  evaluate(state, out.data());
  for (Evaluator* const term : with_rates_) term->settle_invaders(state, out.data(), nullptr);
  for (const OpenRow& row : open_) {
    const int i = row.variable;
    out[i] = biomass[i] * out[i] + inflow_[i];
  }
  return out;
}

void Kernel::held_growth(double time, const double* biomass, double* out) {
  const State state{time, biomass, nullptr, fault_};
  coefficients_.update(state, false);
  evaluate(state, out);
  for (const OpenRow& row : open_) {
    const int i = row.variable;
    out[i] = biomass[i] * out[i] + inflow_[i];
  }
}

const Evaluator* Kernel::only_term() const {
  const auto switches = [](const auto& evaluator) { return evaluator->has_switches(); };
  const bool is_plain = open_.empty() && constants_.empty() && !coefficients_.moves() &&
                        std::none_of(evaluators_.begin(), evaluators_.end(), switches);
  return is_plain && with_rates_.size() == 1 ? with_rates_[0] : nullptr;
}

Vector Kernel::turnover(double time, const Vector& biomass) {
  Vector total(size());
  const State state = load(time, biomass);
  evaluate(state, total.data());
  std::fill(total.begin(), total.end(), 0.0);
  std::fill(inflow_.begin(), inflow_.end(), 0.0);
  for (const auto& evaluator : evaluators_) {
    evaluator->add_turnover(state, {total.data(), inflow_.data()});
  }
  for (const OpenRow& row : open_) {
    const int i = row.variable;
    total[i] = biomass[i] * total[i] + inflow_[i];
  }
  return total;
}

void Kernel::gains_and_losses(double time, const Vector& biomass, Vector& gains, Vector& losses) {
  const auto make_absolute = [&](Vector& rates) {
    for (int i = 0; i < size(); ++i) rates[i] = biomass[i] > 0 ? biomass[i] * rates[i] : 0;
    for (const OpenRow& row : open_) rates[row.variable] += inflow_[row.variable];
  };
  const State state = load(time, biomass);
  growth_.resize(size());
  evaluate(state, growth_.data());
  make_absolute(growth_);
  gains.assign(size(), 0);
  std::fill(inflow_.begin(), inflow_.end(), 0.0);
  for (const auto& evaluator : evaluators_) {
    evaluator->add_gains(state, {gains.data(), inflow_.data()});
  }
  make_absolute(gains);
  losses.resize(size());
  for (int i = 0; i < size(); ++i) {
    // A term that lists no gains may still add to the net rate.
    gains[i] = is_constant(i) ? 0 : std::max(gains[i], growth_[i]);
    losses[i] = gains[i] - growth_[i];
  }
}

Matrix Kernel::growth_slopes(double time, const Vector& biomass) {
  linearise_growth(time, biomass);
  Matrix slopes;
  jacobian(slopes);
  return slopes;
}

Vector Kernel::pace(double time, const Vector& biomass) {
  Vector rates = turnover(time, biomass);
  for (const OpenRow& row : open_) {
    const int i = row.variable;
    rates[i] = biomass[i] > 0 ? rates[i] / biomass[i] : 0;
  }
  return rates;
}

Flows Kernel::flows(double time, const Vector& biomass) {
  const State state = load(time, biomass);
  growth_.resize(size());
  evaluate(state, growth_.data());
  Flows found(size());
  for (const auto& evaluator : evaluators_) evaluator->add_flows(state, found);
  return found;
}

Vector Kernel::catches(double time, const Vector& biomass) {
  Vector caught;
  find_catches(load(time, biomass), caught);
  return caught;
}

void Kernel::find_catches(const State& state, Vector& out) const {
  out.assign(size(), 0);
  for (const auto& evaluator : evaluators_) {
    evaluator->add_catch(state, out.data());
    evaluator->append_itemised_catch(state, out);
  }
}

const Vector& Kernel::values(double time, const Vector& biomass, int parameter) {
  load(time, biomass);
  return equations_.parameters[parameter].values;
}

void Kernel::catches_at(double time, const double* coordinates, Vector& out) {
  find_catches(load_coordinates(time, coordinates, true), out);
}

std::vector<Jump> Kernel::jumps(double time) const {
  std::vector<Jump> all;
  for (const auto& evaluator : evaluators_) evaluator->add_jumps(time, all);
  return all;
}

void Kernel::jump(double time, Vector& state) const {
  for (const auto& [i, factor, amount] : jumps(time)) {
    if (!layout_.is_open(i)) {
      state[i] += std::log(factor);
      continue;
    }
    const double before = std::exp(layout_.log_biomass(i, state[i]));
    const double after = factor * before + amount;
    state[i] = layout_.coordinate(i, std::log(after));
    const double slope = factor * layout_.stretch(i, before) / layout_.stretch(i, after);
    for (std::size_t k = i + size(); k < state.size(); k += size()) state[k] *= slope;
  }
}

void Kernel::require_no_fault() const {
  if (fault_.count == 0) return;
  std::ostringstream message;
  const Parameter* const breached = fault_.breached;
  message << "The formula `" << fault_.formula << "` ";
  if (breached == nullptr) {
    message << "gave NaN or an infinite value";
  } else {
    message << "took `" << users_name(*breached) << "` below "
            << (std::abs(breached->least) < 1e-300 ? 0 : breached->least);
  }
  if (fault_.time != 0) message << " at time " << fault_.time;
  message << (breached != nullptr ? ". Keep the factor in range with max()."
                                  : ". Look for a division by 0, or a log, root or power of a "
                                    "negative number; max() can keep an argument in range.");
  throw Error(message.str());
}

Vector derivatives(Kernel& kernel, const Vector& biomass, double time) {
  Vector rates = kernel.growth(time, biomass);
  for (int i = 0; i < kernel.size(); ++i) rates[i] *= kernel.weight(i, biomass[i]);
  return rates;
}

Matrix jacobian(Kernel& kernel, const Vector& biomass, double time) {
  const Vector growth = kernel.growth(time, biomass);
  Matrix result = kernel.growth_slopes(time, biomass);
  Vector weight(biomass.size());
  for (int i = 0; i < result.rows; ++i) weight[i] = kernel.weight(i, biomass[i]);
  std::vector<int> variables;
  variables.reserve(biomass.size());
  for (int j = 0; j < result.cols; ++j) {
    if (!kernel.is_constant(j)) variables.push_back(j);
    double* const column = &result(0, j);
    for (int i = 0; i < result.rows; ++i) column[i] = weight[i] > 0 ? weight[i] * column[i] : 0;
    if (kernel.is_open(j)) continue;
    column[j] += weight[j] == 0 && growth[j] < -kUnbounded ? -kInfinity : growth[j];
  }
  if (static_cast<int>(variables.size()) < result.cols) result = select(result, variables);
  return result;
}

Matrix jacobian_in_values(const Model& model, Kernel& kernel, const Vector& biomass, double time) {
  Matrix result = jacobian(kernel, biomass, time);
  if (model.size == model.species) return result;
  const Vector rates = derivatives(kernel, biomass, time);
  for (int i = model.species; i < model.size; ++i) {
    const int at = result.rows - (model.size - i);
    const double slope = model.variables[i].slope(biomass[i]);
    for (int k = 0; k < result.rows; ++k) {
      result(at, k) *= slope;
      result(k, at) /= slope;
    }
    result(at, at) += model.variables[i].bend(biomass[i]) * rates[i];
  }
  return result;
}

void scale_inner(const Model& model, const Vector& biomass, Matrix& jacobian) {
  if (model.size == model.species) return;
  double logs = 0, count = 0;
  for (int i = 0; i < model.species; ++i) {
    if (biomass[i] == 0) continue;
    logs += std::log(biomass[i]);
    ++count;
  }
  const double unit = count > 0 ? std::exp(logs / count) : 1;
  for (int i = model.species; i < model.size; ++i) {
    if (!model.variables[i].inner) continue;
    const int at = jacobian.rows - (model.size - i);
    for (int k = 0; k < jacobian.rows; ++k) {
      jacobian(at, k) *= unit;
      jacobian(k, at) /= unit;
    }
  }
}

Vector imbalance(Kernel& kernel, const Vector& biomass, double time) {
  Vector share = kernel.growth(time, biomass);
  const Vector turnover = kernel.turnover(time, biomass);
  for (int i = 0; i < kernel.size(); ++i) {
    const bool still = kernel.weight(i, biomass[i]) == 0 || share[i] == 0;
    share[i] = still ? 0 : std::abs(share[i]) / turnover[i];
  }
  return share;
}

double largest_imbalance(const Model& model, const Vector& biomass, double time) {
  Kernel kernel(model);
  return largest_size(imbalance(kernel, biomass, time));
}

}  // namespace trophodyn

// Feeding by a user's functional response. On each link, the formula gives what a unit of the
// consumer eats, from the biomass of the resource and of the consumer, and from `food`: the sum of
// preference times biomass over the consumer's diet. All links are worked out at once,
// and rates alone take a shorter way if the formula is a SeparableResponse.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "core/matrix.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector-ops.h"
#include "core/vector.h"
#include "formula/program.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"
#include "terms/diet-index.h"
#include "terms/feeding.h"
#include "terms/formula.h"
#include "terms/separable-response.h"

namespace trophodyn {
namespace {

// Everything by link is in order of consumer, and indexed by k.
class ResponseEvaluator final : public Evaluator {
 public:
  ResponseEvaluator(Formula formula, const Equations& equations)
      : formula_(std::move(formula)),
        size_(equations.size),
        links_(equations.count(Per::link)),
        index_(equations, Vector(size_, 1)),
        preference_(equations["preference"]),
        gain_(equations["gain"]),
        loss_(equations["loss"]),
        machine_(formula_.program, links_),
        separable_(SeparableResponse::of(formula_, equations)),
        conditions_(static_cast<std::size_t>(links_) * formula_.program->conditions),
        place_(links_),
        floored_(size_),
        taken_(size_) {
    for (const int link : index_.diet_link) {
      place_[link] = static_cast<int>(consumer_.size());
      consumer_.push_back(equations.consumer[link]);
    }
    for (const std::string& name : formula_.parameters) {
      parameters_.push_back(&equations.parameters[equations.position_of(name)]);
    }
  }

  // Columns by link: the preference, the gain, the loss and each parameter. Then the weights that a
  // separable response sums with.
  std::size_t coefficient_count() const override {
    return (6 + parameters_.size()) * static_cast<std::size_t>(links_);
  }
  void pack(const Packing& packing) override {
    double* out = packing.coefficients;
    packed_ = out;
    for (const Vector* values : {&preference_, &gain_, &loss_}) {
      for (const int link : index_.diet_link) *out++ = (*values)[link];
    }
    for (const Parameter* parameter : parameters_) {
      const std::vector<int>& from = parameter->per == Per::link ? index_.diet_link : consumer_;
      for (const int item : from) *out++ = parameter->values[item];
    }
    if (separable_) index_.pack(preference_, gain_, loss_, out);
    for (std::size_t p = 0; p < parameters_.size(); ++p) {
      machine_.share_input(formula_.parameter_input(static_cast<int>(p)), column(3 + p));
    }
  }
  bool packs(const Vector& values) const override {
    return is_by_link(values) || (!separable_ && input_of(values) >= 0);
  }
  bool changes_suddenly() const override { return formula_.sudden; }
  double cost() const override {
    const double each = 2 + 0.3 * formula_.program->steps_for[0];
    return separable_ ? 100 + 1.2 * links_ + size_ * each : links_ * each;
  }

  void add_conditions(std::vector<Condition*>& out) override { formula_.list(conditions_, out); }
  void add_rates(const State& state, const Rates& out) override;
  void add_turnover(const State& state, const Rates& out) override;
  void add_gains(const State& state, const Rates& out) override;
  void add_flows(const State& state, Flows& out) override;
  void linearise(const State& state, const Vector& stretch, Slopes& out) override;
  void add_sensitivity(const State& state, const Vector& parameter, int index,
                       Sensitivity& out) override;
  void add_kept_slopes(Matrix& out) override;
  void add_kept_slopes_times(const double* direction, double* out) override;

 private:
  // How growth depends on a consumer's food, which depends on its whole diet.
  struct FoodSlopes {
    Vector food;  // by link: d food / d coordinate of the resource
    Vector loss;  // by link: d growth of the resource / d food
    Vector gain;  // by consumer: d growth / d food
  };

  const double* column(std::size_t which) const { return packed_ + which * links_; }
  double preference(int k) const { return column(0)[k]; }
  double gain(int k) const { return column(1)[k]; }
  double loss(int k) const { return column(2)[k]; }
  int resource(int k) const { return index_.diet_food[k]; }
  const double* slopes_in(int input) { return machine_.output(Formula::slope_output(input)); }

  bool is_by_link(const Vector& values) const {
    return &values == &preference_ || &values == &gain_ || &values == &loss_;
  }
  int input_of(const Vector& values) const {
    for (std::size_t p = 0; p < parameters_.size(); ++p) {
      if (&parameters_[p]->values == &values) return formula_.parameter_input(static_cast<int>(p));
    }
    return -1;
  }

  // The formula sees an absent resource as a trace, but nothing is gained from it.
  double eaten(const State& state, int k, double response) const {
    return state.biomass[resource(k)] > 0 ? response : 0;
  }
  // The resource's growth for some response on link k.
  double grazed(const State& state, int k, double response) const {
    return -loss(k) * state.biomass[consumer_[k]] * response / floored_[resource(k)];
  }
  void add_response(const State& state, int k, double change, Sensitivity& out) const {
    out.growth.push_back({consumer_[k], gain(k) * eaten(state, k, change)});
    out.growth.push_back({resource(k), grazed(state, k, change)});
  }
  void run(int outputs) {
    machine_.run(outputs, conditions_.empty() ? nullptr : conditions_.data());
  }
  void load(const State& state);
  void check(const State& state, const double* values) const;

  Formula formula_;
  int size_, links_;
  DietIndex index_;
  const Vector &preference_, &gain_, &loss_;
  std::vector<const Parameter*> parameters_;
  Machine machine_;
  std::unique_ptr<SeparableResponse> separable_;
  std::vector<Condition> conditions_;
  std::vector<int> consumer_;
  std::vector<int> place_;  // k, by link in the model's order
  const double* packed_ = nullptr;
  Vector floored_, taken_;  // by species
  bool any_absent_ = false, has_sensitivities_ = false;
  FoodSlopes kept_;
};

void ResponseEvaluator::load(const State& state) {
  any_absent_ = false;
  for (int i = 0; i < size_; ++i) {
    floored_[i] = std::max(state.biomass[i], kTrace);
    any_absent_ = any_absent_ || state.biomass[i] == 0;
  }
  const std::vector<bool>& needed = formula_.program->is_needed;
  double* const resources = machine_.input(kResource);
  for (int k = 0; k < links_; ++k) resources[k] = floored_[resource(k)];
  if (needed[formula_.time_input()]) {
    std::fill_n(machine_.input(formula_.time_input()), links_, state.time);
  }
  if (needed[kConsumer]) {
    double* const consumers = machine_.input(kConsumer);
    for (int k = 0; k < links_; ++k) consumers[k] = floored_[consumer_[k]];
  }
  if (!needed[kFood]) return;
  double* const foods = machine_.input(kFood);
  for (const int j : index_.feeders) {
    const int first = index_.diet_start[j], end = index_.diet_start[j + 1];
    double food = 0;
    for (int k = first; k < end; ++k) food += preference(k) * resources[k];
    std::fill(foods + first, foods + end, std::max(food, kNothing));
  }
}

void ResponseEvaluator::check(const State& state, const double* values) const {
  const auto finite = [](double value) { return std::isfinite(value); };
  if (all_finite(floored_) && !std::all_of(values, values + links_, finite)) formula_.blame(state);
}

void ResponseEvaluator::add_rates(const State& state, const Rates& out) {
  const double* const weights = column(3 + parameters_.size());
  if (separable_ && separable_->add_growth(state, index_, weights, out.growth)) return;
  load(state);
  run(1);
  const double* const response = machine_.output(0);
  std::fill(taken_.begin(), taken_.end(), 0.0);
  double total = 0;
  for (const int j : index_.feeders) {
    const double biomass = state.biomass[j];
    double gained = 0;
    for (int k = index_.diet_start[j]; k < index_.diet_start[j + 1]; ++k) {
      gained += gain(k) * (any_absent_ ? eaten(state, k, response[k]) : response[k]);
      taken_[resource(k)] += loss(k) * biomass * response[k];
    }
    out.growth[j] += gained;
    total += gained;
  }
  const VectorOps& ops = vector_ops();
  ops.arithmetic(Arithmetic::divide, taken_.data(), floored_.data(), taken_.data(), size_);
  ops.arithmetic(Arithmetic::subtract, out.growth, taken_.data(), out.growth, size_);
  if (any_absent_ || !std::isfinite(total)) check(state, response);
}

void ResponseEvaluator::add_turnover(const State& state, const Rates& out) {
  load(state);
  run(1);
  const double* const response = machine_.output(0);
  for (int k = 0; k < links_; ++k) {
    out.growth[consumer_[k]] += std::abs(gain(k) * eaten(state, k, response[k]));
    out.growth[resource(k)] += std::abs(grazed(state, k, response[k]));
  }
}

void ResponseEvaluator::add_gains(const State& state, const Rates& out) {
  load(state);
  run(1);
  const double* const response = machine_.output(0);
  for (int k = 0; k < links_; ++k) {
    out.growth[consumer_[k]] += std::max(gain(k) * eaten(state, k, response[k]), 0.0);
  }
}

// The elasticity in food is that of the whole gain when all resources grow together.
void ResponseEvaluator::add_flows(const State& state, Flows& out) {
  out.complete = false;
  load(state);
  run(Formula::slope_output(kResponseVariables));
  const double* const response = machine_.output(0);
  Vector food(size_);
  for (int k = 0; k < links_; ++k) food[consumer_[k]] += preference(k) * state.biomass[resource(k)];
  for (const int k : place_) {
    const int i = resource(k), j = consumer_[k];
    const double rate = state.biomass[j] * eaten(state, k, response[k]);
    const double diet = food[j] > 0 ? preference(k) * state.biomass[i] / food[j] : 0;
    out.transfers.push_back({i, j, diet, rate * gain(k), rate * loss(k)});
    if (rate == 0) continue;
    const double in_food = slopes_in(kResource)[k] * floored_[i] + slopes_in(kFood)[k] * food[j];
    out.add_feeding(j, rate * gain(k), in_food / response[k],
                    1 + slopes_in(kConsumer)[k] * floored_[j] / response[k]);
  }
}

void ResponseEvaluator::linearise(const State& state, const Vector& stretch, Slopes& out) {
  load(state);
  run(Formula::slope_output(kResponseVariables));
  has_sensitivities_ = false;
  const double *const response = machine_.output(0), *const by_food = slopes_in(kFood);
  const double *const by_resource = slopes_in(kResource), *const by_consumer = slopes_in(kConsumer);
  for (const double* const slopes : {by_resource, by_consumer, by_food}) check(state, slopes);
  kept_.food.resize(links_);
  kept_.loss.resize(links_);
  kept_.gain.assign(size_, 0);
  for (int k = 0; k < links_; ++k) {
    const int i = resource(k), j = consumer_[k];
    out.add_growth(j, i, gain(k) * by_resource[k] * stretch[i]);
    out.own[j] += gain(k) * eaten(state, k, by_consumer[k]) * stretch[j];
    out.own[i] += grazed(state, k, by_resource[k] - response[k] / floored_[i]) * stretch[i];
    const double by_eater = grazed(state, k, by_consumer[k]) - loss(k) * response[k] / floored_[i];
    out.add_growth(i, j, by_eater * stretch[j]);
    kept_.food[k] = preference(k) * stretch[i];
    kept_.loss[k] = grazed(state, k, by_food[k]);
    // Even an absent resource counts here: with no other food, this cancels part of its own slope.
    kept_.gain[j] += gain(k) * by_food[k];
  }
}

void ResponseEvaluator::add_sensitivity(const State& state, const Vector& parameter, int index,
                                        Sensitivity& out) {
  if (!is_by_link(parameter) && input_of(parameter) < 0) return;
  if (!std::exchange(has_sensitivities_, true)) {
    run(Formula::slope_output(formula_.time_input()));
  }
  const auto add_over_diet = [&](int consumer, const double* slopes, double factor) {
    for (int k = index_.diet_start[consumer]; k < index_.diet_start[consumer + 1]; ++k) {
      add_response(state, k, factor * slopes[k], out);
    }
  };
  const int input = input_of(parameter);
  if (!is_by_link(parameter)) {
    return add_over_diet(index, slopes_in(input), 1);
  }
  const int k = place_[index], i = resource(k), j = consumer_[k];
  const double response = machine_.output(0)[k];
  if (input >= 0) add_response(state, k, slopes_in(input)[k], out);
  if (&parameter == &preference_) add_over_diet(j, slopes_in(kFood), floored_[i]);
  if (&parameter == &gain_) out.growth.push_back({j, eaten(state, k, response)});
  if (&parameter == &loss_) out.growth.push_back({i, -state.biomass[j] * response / floored_[i]});
}

void ResponseEvaluator::add_kept_slopes(Matrix& out) {
  for (int k = 0; k < links_; ++k) {
    const int j = consumer_[k];
    double* const target = &out(0, resource(k));
    target[j] += kept_.gain[j] * kept_.food[k];
    for (int other = index_.diet_start[j]; other < index_.diet_start[j + 1]; ++other) {
      target[resource(other)] += kept_.loss[other] * kept_.food[k];
    }
  }
}

void ResponseEvaluator::add_kept_slopes_times(const double* direction, double* out) {
  for (const int j : index_.feeders) {
    const int first = index_.diet_start[j], end = index_.diet_start[j + 1];
    double food = 0;
    for (int k = first; k < end; ++k) food += kept_.food[k] * direction[resource(k)];
    out[j] += kept_.gain[j] * food;
    for (int k = first; k < end; ++k) out[resource(k)] += kept_.loss[k] * food;
  }
}

class FormulaFeeding final : public FeedingTerm {
 public:
  explicit FormulaFeeding(const Settings& settings)
      : formula_(settings.group("formula"), kResponseVariables), linear_(settings.flag("linear")) {}

  void declare(Equations& equations) const override {
    FeedingTerm::declare(equations);
    formula_.declare(equations, Per::species);
  }

  void describe(const Equations& equations, Outline& out) const override {
    FeedingTerm::describe(equations, out);
    formula_.describe(out);
    if (!linear_) out.curvature.insert("the response `" + formula_.text + "`");
  }

  Vector periods(const Equations& equations) const override { return formula_.periods(equations); }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& /*selection*/) const override {
    return std::make_unique<ResponseEvaluator>(formula_, part);
  }

 private:
  Formula formula_;
  bool linear_;
};

const bool formula_feeding_registered = Registry<Term>::add<FormulaFeeding>("response");

}  // namespace
}  // namespace trophodyn

#include "terms/separable-response.h"

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "core/vector-ops.h"
#include "core/vector.h"
#include "formula/program.h"
#include "model/equations.h"
#include "model/term.h"
#include "terms/diet-index.h"
#include "terms/formula.h"

namespace trophodyn {
namespace {

constexpr unsigned kOnResource = 1, kOnConsumer = 2, kOnLink = kOnResource | kOnConsumer;
// The factors are limited because a short program that reuses its values can expand into a very
// long product.
constexpr std::size_t kMostFactors = 32;

}  // namespace

std::unique_ptr<SeparableResponse> SeparableResponse::of(const Formula& formula,
                                                         const Equations& equations) {
  if (equations.resource.empty() || formula.program->conditions > 0) return nullptr;
  auto made = std::make_unique<SeparableResponse>(formula, equations);
  const bool separates =
      made->split(formula.program->outputs[0], false, made->dependence(equations));
  return separates && made->preferences_ == 1 ? std::move(made) : nullptr;
}

// The machine runs the whole formula with each species as both resource and consumer. Only the
// registers that depend on one of the two are read.
SeparableResponse::SeparableResponse(const Formula& formula, const Equations& equations)
    : formula_(formula),
      size_(equations.size),
      machine_(formula.program, size_),
      floored_(size_),
      offer_(size_),
      exposure_(size_),
      effort_(size_),
      gain_(size_),
      grazing_(size_),
      total_(size_) {
  machine_.share_input(kResource, floored_.data());
  machine_.share_input(kConsumer, floored_.data());
  std::fill_n(machine_.input(kFood), size_, 1.0);
  for (std::size_t p = 0; p < formula.parameters.size(); ++p) {
    const int input = formula.parameter_input(static_cast<int>(p));
    const int position = equations.position_of(formula.parameters[p]);
    const Parameter& parameter = equations.parameters[position];
    if (parameter.name == "preference") preference_ = input;
    if (parameter.per == Per::species && equations.is_driven(position)) {
      machine_.share_input(input, parameter.values.data());
      continue;
    }
    const bool by_consumer = parameter.per == Per::species;
    double* const values = machine_.input(input);
    std::fill_n(values, size_, by_consumer ? parameter.values[equations.consumer[0]] : 1);
    for (const int j : equations.consumer) values[j] = by_consumer ? parameter.values[j] : 1;
  }
}

std::vector<unsigned> SeparableResponse::dependence(const Equations& equations) const {
  std::vector<unsigned> depends{kOnResource, kOnConsumer, kOnConsumer};
  for (const std::string& name : formula_.parameters) {
    const int position = equations.position_of(name);
    const Parameter& parameter = equations.parameters[position];
    if (parameter.per == Per::link) {
      depends.push_back(kOnLink);
      continue;
    }
    const auto differs = [&](int j) {
      return parameter.values[j] != parameter.values[equations.consumer[0]];
    };
    const bool varies = std::any_of(equations.consumer.begin(), equations.consumer.end(), differs);
    depends.push_back(varies || equations.is_driven(position) ? kOnConsumer : 0);
  }
  depends.push_back(0);  // the time
  for (const Program::Step& step : formula_.program->steps) {
    unsigned found = 0;
    for (int k = 0; k < step.count; ++k) found |= depends[step.arguments[k]];
    depends.push_back(found);
  }
  return depends;
}

bool SeparableResponse::split(int value, bool divides, const std::vector<unsigned>& depends) {
  if (value == preference_) return !divides && ++preferences_ == 1;
  if (depends[value] != kOnLink) {
    (depends[value] == kOnResource ? of_resource_ : of_consumer_).push_back({value, divides});
    return of_resource_.size() + of_consumer_.size() <= kMostFactors;
  }
  const Program& program = *formula_.program;
  if (value < program.inputs) return false;
  const Program::Step& step = program.steps[value - program.inputs];
  const bool is_ratio = step.operation == Program::Operation::divide;
  return (is_ratio || step.operation == Program::Operation::multiply) &&
         split(step.arguments[0], divides, depends) &&
         split(step.arguments[1], divides != is_ratio, depends);
}

void SeparableResponse::multiply_out(const std::vector<Factor>& factors, Vector& out) const {
  std::fill(out.begin(), out.end(), 1.0);
  for (const auto& [value, divides] : factors) {
    vector_ops().arithmetic(divides ? Arithmetic::divide : Arithmetic::multiply, out.data(),
                            machine_.value_of(value), out.data(), size_);
  }
}

bool SeparableResponse::add_growth(const State& state, const DietIndex& index,
                                   const double* weights, double* growth) {
  const std::vector<bool>& needed = formula_.program->is_needed;
  for (int i = 0; i < size_; ++i) floored_[i] = std::max(state.biomass[i], kTrace);
  diet_sums_.resize(2 * index.feeders.size());
  if (needed[kFood]) {
    index.eat(weights, floored_, diet_sums_);
    double* const food = machine_.input(kFood);
    for (std::size_t k = 0; k < index.feeders.size(); ++k) {
      food[index.feeders[k]] = std::max(diet_sums_[2 * k], kNothing);
    }
  }
  if (needed[formula_.time_input()]) {
    std::fill_n(machine_.input(formula_.time_input()), size_, state.time);
  }
  machine_.run(1);
  multiply_out(of_resource_, offer_);
  multiply_out(of_consumer_, effort_);
  const VectorOps& ops = vector_ops();
  ops.arithmetic(Arithmetic::divide, offer_.data(), floored_.data(), exposure_.data(), size_);
  // This makes the offer of an absent resource exactly 0.
  ops.arithmetic(Arithmetic::multiply, exposure_.data(), state.biomass, offer_.data(), size_);
  index.eat(weights, offer_, diet_sums_);
  for (std::size_t k = 0; k < index.feeders.size(); ++k)
    gain_[index.feeders[k]] = diet_sums_[2 * k + 1];
  ops.multiply_add(growth, 1, gain_.data(), effort_.data(), total_.data(), size_);
  ops.arithmetic(Arithmetic::multiply, effort_.data(), state.biomass, effort_.data(), size_);
  index.graze(weights + 2 * index.diet_link.size(), effort_, grazing_);
  ops.multiply_add(total_.data(), -1, exposure_.data(), grazing_.data(), total_.data(), size_);
  // The norm is the quickest test that all are finite.
  if (ops.error_norm(total_.data(), total_.data(), 1, size_) == kInfinity) return false;
  std::copy(total_.begin(), total_.end(), growth);
  return true;
}

}  // namespace trophodyn

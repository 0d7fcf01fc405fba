#include "formula/program.h"

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <string>
#include <tuple>
#include <utility>

#include "core/settings.h"
#include "core/vector-ops.h"
#include "core/vector.h"

namespace trophodyn {

namespace {

using Operation = Program::Operation;

struct Token {
  Operation operation;
  std::size_t arguments;
};

const std::map<std::string, Token>& tokens() {
  static const std::map<std::string, Token> known = {
      {"number", {Operation::number, 0}}, {"+", {Operation::add, 2}},
      {"-", {Operation::subtract, 2}},    {"*", {Operation::multiply, 2}},
      {"/", {Operation::divide, 2}},      {"^", {Operation::power, 2}},
      {"scale", {Operation::scale, 2}},   {"exp", {Operation::exp, 1}},
      {"expm1", {Operation::expm1, 1}},   {"log", {Operation::log, 1}},
      {"log1p", {Operation::log1p, 1}},   {"sqrt", {Operation::sqrt, 1}},
      {"sin", {Operation::sin, 1}},       {"cos", {Operation::cos, 1}},
      {"tanh", {Operation::tanh, 1}},     {"min", {Operation::min, 2}},
      {"max", {Operation::max, 2}},       {"if_less", {Operation::if_less, 4}},
      {"above", {Operation::above, 2}},   {"choose", {Operation::choose, 3}}};
  return known;
}

inline double apply(const Program::Step& step, double a, double b, double c, double d) {
  switch (step.operation) {
    case Operation::number:
      return step.number;
    case Operation::add:
      return a + b;
    case Operation::subtract:
      return a - b;
    case Operation::multiply:
      return a * b;
    case Operation::divide:
      return a / b;
    case Operation::power:
      return std::pow(a, b);
    case Operation::scale:
      return a == 0 || b == 0 ? 0 : a * b;
    case Operation::exp:
      return std::exp(a);
    case Operation::expm1:
      return std::expm1(a);
    case Operation::log:
      return std::log(a);
    case Operation::log1p:
      return std::log1p(a);
    case Operation::sqrt:
      return std::sqrt(a);
    case Operation::sin:
      return std::sin(a);
    case Operation::cos:
      return std::cos(a);
    case Operation::tanh:
      return std::tanh(a);
    case Operation::min:
      return a < b ? a : a >= b ? b : kMissing;
    case Operation::max:
      return a < b ? b : a >= b ? a : kMissing;
    case Operation::above:
      return a > b ? 1 : a <= b ? 0 : kMissing;
    case Operation::choose:
      return a == 1 ? b : a == 0 ? c : kMissing;
    case Operation::if_less:
      return a < b ? c : a >= b ? d : kMissing;
  }
  return kMissing;
}

bool has_quick_logarithm(double value) { return value >= DBL_MIN && value < kInfinity; }

}  // namespace

Program::Program(const Settings& settings, int input_count)
    : inputs(input_count), is_needed(input_count) {
  const Settings::Texts& names = settings.texts("operation");
  const Vector& values = settings.numbers("value", static_cast<int>(names.size()));
  Settings::check(all_finite(values), "value");
  std::map<std::tuple<Operation, std::array<int, 4>, double>, int> made;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (names[k] == "input") {
      Settings::check(values[k] >= 1 && values[k] <= inputs, "value");
      outputs.push_back(static_cast<int>(values[k]) - 1);
      is_needed[outputs.back()] = true;
      continue;
    }
    const auto token = tokens().find(names[k]);
    Settings::check(token != tokens().end() && token->second.arguments <= outputs.size(),
                    "operation");
    const auto [operation, count] = token->second;
    std::array<int, 4> from{};
    std::copy_n(outputs.end() - count, count, from.begin());
    outputs.resize(outputs.size() - count);
    const int next = inputs + static_cast<int>(steps.size());
    outputs.push_back(made.try_emplace({operation, from, values[k]}, next).first->second);
    if (outputs.back() == next) {
      conditions += operation == Operation::above ? 1 : 0;
      steps.push_back(
          {operation, static_cast<int>(count), {from[0], from[1], from[2], from[3]}, values[k]});
    }
  }
  int needed = 0;
  for (const int output : outputs) {
    needed = std::max(needed, output - inputs + 1);
    steps_for.push_back(needed);
  }
}

Machine::Machine(std::shared_ptr<const Program> program, int width)
    : program_(std::move(program)),
      width_(width),
      stride_(width == 1 ? 1 : (width + 7) / 8 * 8),
      registers_((program_->inputs + program_->steps.size()) * stride_) {
  const int count = program_->inputs + static_cast<int>(program_->steps.size());
  for (int index = 0; index < count; ++index) sources_.push_back(at(index));
  int target = program_->inputs;
  for (const Program::Step& step : program_->steps) std::fill_n(at(target++), width_, step.number);
}

// A held branch may be taken just beyond its domain, as in ifelse(x > 1, sqrt(x - 1), 0). The other
// branch then serves.
void Machine::run(int count, Condition* conditions) {
  run_steps(count, conditions);
  if (conditions == nullptr) return;
  const auto is_finite = [](double value) { return std::isfinite(value); };
  for (int k = 0; k < count; ++k) {
    if (!std::all_of(output(k), output(k) + width_, is_finite)) return run_steps(count, nullptr);
  }
}

void Machine::run_steps(int count, Condition* conditions) {
  const Program& program = *program_;
  const double* const* const values = sources_.data();
  for (int k = 0; k < program.steps_for[count - 1]; ++k) {
    const Program::Step& step = program.steps[k];
    const int* const from = step.arguments;
    double* const out = at(program.inputs + k);
    if (width_ == 1) {
      *out = apply(step, *values[from[0]], *values[from[1]], *values[from[2]], *values[from[3]]);
    } else {
      run_wide(step, out);
    }
    if (conditions == nullptr || step.operation != Operation::above) continue;
    for (int i = 0; i < width_; ++i, ++conditions) {
      conditions->margin = values[from[0]][i] - values[from[1]][i];
      if (!std::isnan(conditions->held)) out[i] = conditions->held;
    }
  }
}

void Machine::run_wide(const Program::Step& step, double* out) {
  const VectorOps& ops = vector_ops();
  const double *const a = sources_[step.arguments[0]], *const b = sources_[step.arguments[1]];
  const double *const c = sources_[step.arguments[2]], *const d = sources_[step.arguments[3]];
  bool logarithmic = false;
  switch (step.operation) {
    case Operation::number:
      return;
    case Operation::add:
      return ops.arithmetic(Arithmetic::add, a, b, out, width_);
    case Operation::subtract:
      return ops.arithmetic(Arithmetic::subtract, a, b, out, width_);
    case Operation::multiply:
      return ops.arithmetic(Arithmetic::multiply, a, b, out, width_);
    case Operation::divide:
      return ops.arithmetic(Arithmetic::divide, a, b, out, width_);
    case Operation::exp:
      return ops.exponentials(a, out, width_);
    case Operation::expm1:
      return ops.exponentials_less_one(a, out, width_);
    case Operation::log:
    case Operation::power:
      logarithmic = true;
      ops.logarithms(a, out, width_);
      if (step.operation == Operation::log) break;
      ops.arithmetic(Arithmetic::multiply, out, b, out, width_);
      ops.exponentials(out, out, width_);
      break;
    case Operation::scale:
      ops.arithmetic(Arithmetic::multiply, a, b, out, width_);
      for (int i = 0; i < width_; ++i) {
        if (std::isnan(out[i])) out[i] = apply(step, a[i], b[i], 0, 0);
      }
      return;
    default:
      break;
  }
  for (int i = 0; i < width_; ++i) {
    if (!logarithmic || !has_quick_logarithm(a[i])) out[i] = apply(step, a[i], b[i], c[i], d[i]);
  }
}

}  // namespace trophodyn

// A user's formula and its derivatives, as the postfix program that compile_formula() writes in R.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/settings.h"
#include "core/vector.h"

namespace trophodyn {

// One comparison in a formula, for one row or link.
struct Condition {
  // By how much the comparison holds, as last worked out. It is true if this margin is above 0.
  double margin = kMissing;
  // 1 or 0 while a run holds it true or false, whatever its margin; else NaN.
  double held = kMissing;
  const std::string* formula = nullptr;
};

// Each value has a register: first the inputs, then one for each step. A value that the postfix
// program works out twice has only one step.
struct Program {
  enum class Operation : std::uint8_t {
    number,
    add,
    subtract,
    multiply,
    divide,
    power,
    scale,  // a product in which 0 wins over infinity, as the chain rule needs
    exp,
    expm1,
    log,
    log1p,
    sqrt,
    sin,
    cos,
    tanh,
    min,
    max,
    above,   // a condition: 1 if the first argument is above the second, else 0
    choose,  // the second argument if the first is 1, and the third if it is 0
    if_less  // the third argument if the first is below the second, else the fourth
  };
  struct Step {
    Operation operation;
    int count;
    int arguments[4];  // registers; the first `count` are used
    double number;
  };

  // Reads the settings `operation` and `value`. What the program leaves on its stack is its output.
  Program(const Settings& settings, int input_count);

  int inputs;
  std::vector<Step> steps;
  std::vector<int> outputs;     // registers
  std::vector<int> steps_for;   // by output: the steps that it and all before it need
  std::vector<bool> is_needed;  // by input
  int conditions = 0;
};

// Runs a program on `width` cases at once.
class Machine {
 public:
  Machine(std::shared_ptr<const Program> program, int width);
  Machine(Machine&&) = default;

  // With a width of 1, the inputs lie side by side.
  double* input(int index) { return at(index); }
  // Has an input read from an array that lives elsewhere.
  void share_input(int index, const double* values) { sources_[index] = values; }
  // Works out the first `count` outputs. `conditions` are by the program's condition and then by
  // case; without them, none is held.
  void run(int count, Condition* conditions = nullptr);
  const double* value_of(int index) const { return sources_[index]; }
  const double* output(int index) const { return sources_[program_->outputs[index]]; }

 private:
  double* at(int index) { return registers_.data() + static_cast<std::size_t>(index) * stride_; }
  void run_steps(int count, Condition* conditions);
  void run_wide(const Program::Step& step, double* out);

  std::shared_ptr<const Program> program_;
  int width_, stride_;
  Vector registers_;
  std::vector<const double*> sources_;  // by register: where it is read
};

}  // namespace trophodyn

// Evaluators that add no rates of their own, but move the parameters that others read. The
// Coefficients apply them in this order: series, waves, modifiers, scalings.
#pragma once

#include <vector>

#include "core/vector.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"

namespace trophodyn {

class Driver : public Evaluator {
 public:
  bool has_rates() const override { return false; }
  void add_rates(const State& /*state*/, const Rates& /*out*/) override {}
  void add_turnover(const State& /*state*/, const Rates& /*out*/) override {}
  void add_flows(const State& /*state*/, Flows& /*out*/) override {}
  void linearise(const State& /*state*/, const Vector& /*stretch*/, Slopes& /*out*/) override {}
  void add_sensitivity(const State& /*state*/, const Vector& /*parameter*/, int /*index*/,
                       Sensitivity& /*out*/) override {}
};

// Replaces some values of a parameter by a function of time.
class TimeSeries : public Driver {
 public:
  virtual void set(double time) = 0;
  // Whether the series stays constant until its next switch.
  virtual bool is_level() const = 0;
};

// Multiplies some values of parameters by a function of the state. It has a factor for each of its
// rows, which are asked for in order.
class Modifier : public Driver {
 public:
  struct Value {
    Parameter* parameter;
    int index;
  };

  virtual double factor(const State& state, int row) = 0;
  // The factor's derivatives in the variables.
  virtual std::vector<Sensitivity::Entry> gradient(const State& state, int row) = 0;
  // The factor's derivative in one value of one of the modifier's own parameters. It is 0 for any
  // other parameter.
  virtual double sensitivity(const State& state, int row, const Vector& own, int index) = 0;
  // Records that this modifier has taken a parameter below its least value.
  virtual void blame(const State& /*state*/, const Parameter& /*breached*/) const {}

  std::vector<std::vector<Value>> targets;  // by row: the values that its factor multiplies
};

// Multiplies values of several parameters by functions of another, as warming does.
class Scaling : public Driver {
 public:
  virtual void scale() = 0;
  // Undoes the last scale().
  virtual void restore() = 0;

  // factor_on() and dependents() describe what the last call of scale() did.
  virtual double factor_on(const double* value) const = 0;
  struct Dependent {
    const Vector* parameter;
    int index;
    double slope;
  };
  // The values that move when the given value of a parameter does.
  virtual std::vector<Dependent> dependents(const Vector& parameter, int index) const = 0;
};

}  // namespace trophodyn

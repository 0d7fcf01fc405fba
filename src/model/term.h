// A model's rates are the sum of its terms. To add a kind of term, write one file in terms/ with a
// Term, its Evaluator, and the line
//
//   const bool registered = Registry<Term>::add<MyTerm>("mine");
//
// and describe it in R as `kind_mine` (see R/term-kinds.R). terms/pool.cpp is a short example.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "core/web.h"
#include "formula/program.h"
#include "model/equations.h"
#include "model/flows.h"

namespace trophodyn {

// A rate per unit biomass cannot be worked out at a biomass of 0, so terms work it out at this
// tiny biomass to approximate the limit.
constexpr double kTrace = 1e-100;

// The latest formula to give something that is not a number, or to take a parameter below its least
// value. A fault is not an error by itself, since solvers try states which they then reject.
struct Fault {
  std::string formula;
  const Parameter* breached = nullptr;
  double time = 0;
  std::int64_t count = 0;
};

struct State {
  double time;
  const double* biomass;
  const double* log_biomass;  // null unless the solver has it anyway
  Fault& fault;
};

// Variable i changes by biomass[i] * growth[i] + inflow[i]. Only an open variable has an inflow.
// Growth at a biomass of 0 is its limit there: the rate of invasion.
struct Rates {
  double* growth;
  double* inflow;
};

// Derivatives of Rates, each times the `stretch` of the variable that it is taken in.
struct Slopes {
  struct Entry {
    int row, column;
    double value;
  };

  void add_growth(int row, int column, double value) {
    if (row == column) {
      own[row] += value;
    } else {
      growth.push_back({row, column, value});
    }
  }

  Vector own;  // of each growth in its own variable
  std::vector<Entry> growth, inflow;
};

// Derivatives of Rates in one value of a parameter.
struct Sensitivity {
  struct Entry {
    int row;
    double value;
  };

  void add(const Sensitivity& part, double factor) {
    for (const auto& [row, value] : part.growth) growth.push_back({row, value * factor});
    for (const auto& [row, value] : part.inflow) inflow.push_back({row, value * factor});
  }

  std::vector<Entry> growth, inflow;
};

// Where terms lay out their parameters for speed. Growth of the form rate + slope * own biomass is
// summed over all terms here, and then costs them nothing more, in rates or in slopes.
struct Packing {
  double* own_rate;
  double* own_slope;
  double* coefficients;  // this term's alone; they stay at this address
};

// A variable's biomass becomes factor * biomass + amount.
struct Jump {
  int variable;
  double factor, amount;
};

// Works out one term. It reads the parameters by reference, since forcing moves them, and it may
// keep scratch space. Each function adds to its output.
class Evaluator {
 public:
  virtual ~Evaluator() = default;

  // Called once all of a kernel's terms are bound, for a term that works with others.
  virtual void meet(const std::vector<std::unique_ptr<Evaluator>>& /*all*/) {}

  virtual std::size_t coefficient_count() const { return 0; }
  virtual void pack(const Packing& /*out*/) {}
  // Whether add_rates() reads a parameter only through what pack() wrote. The packed values must
  // then be linear in that parameter.
  virtual bool packs(const Vector& /*parameter*/) const { return false; }
  // Whether pack() must be called again when a parameter changes. A term that adds to the shared
  // rates and slopes must always be packed again.
  virtual bool repacks_for(const Vector& /*parameter*/) const { return true; }
  // Whether add_rates() reads a parameter as it is, although some term packs it.
  virtual bool reads(const Vector& /*parameter*/) const { return false; }
  // Whether add_rates() has anything to add to what was packed.
  virtual bool has_rates() const { return true; }
  // Whether the term may change with time in ways that a few steps a period would miss.
  virtual bool changes_suddenly() const { return false; }
  // Rough nanoseconds for add_rates().
  virtual double cost() const = 0;

  // A term that jumps or bends at certain times has the solver stop there; see System.
  virtual bool has_switches() const { return false; }
  virtual double next_switch(double /*time*/) const { return kInfinity; }
  virtual void hold_switches(double /*time*/) {}
  virtual void add_jumps(double /*time*/, std::vector<Jump>& /*out*/) const {}
  // The comparisons in its formulas, which a run holds during each step; see run/switching.h.
  virtual void add_conditions(std::vector<Condition*>& /*out*/) {}

  virtual void add_rates(const State& state, const Rates& out) = 0;
  // The biomass that the term takes as catch in a unit of time, by variable.
  virtual void add_catch(const State& /*state*/, double* /*out*/) const {}
  // A term that tells who takes that catch appends a value for each of its entries.
  virtual void append_itemised_catch(const State& /*state*/, Vector& /*out*/) const {}

  // The rest are called after add_rates() at the same state.

  // An absent stock has one rate of invasion, which depends on the losses of all its stanzas. So
  // this function is given `growth` summed over every term, and overwrites the entries of those
  // stanzas with that rate. Unless `rare` is null, it also writes there the proportions in which
  // the stanzas and their inner variables would grow.
  virtual void settle_invaders(const State& /*state*/, double* /*growth*/, double* /*rare*/) {}
  // The sizes of the gains and losses, as Rates: the scale on which a net rate is large or small.
  virtual void add_turnover(const State& state, const Rates& out) = 0;
  // The gains alone, as Rates. Demographic noise takes them for births, and all the rest for
  // deaths.
  virtual void add_gains(const State& /*state*/, const Rates& /*out*/) {}
  virtual void add_flows(const State& state, Flows& out) = 0;
  // `stretch` is d biomass / d coordinate.
  virtual void linearise(const State& state, const Vector& stretch, Slopes& out) = 0;
  // After linearise(). A parameter that is not this term's adds nothing.
  virtual void add_sensitivity(const State& state, const Vector& parameter, int index,
                               Sensitivity& out) = 0;
  // A term may have too many slopes of growth to list in Slopes. Its linearise() then stores them,
  // and these two functions add them to the Jacobian or to its product with a direction.
  virtual void add_kept_slopes(Matrix& /*out*/) {}
  virtual void add_kept_slopes_times(const double* /*direction*/, double* /*out*/) {}
};

// What can be said of a model without a state.
struct Outline {
  explicit Outline(int size) : sustained(size), lowest_power(size, 1) {}

  // Notes that some growth depends on this power of a variable.
  void add_power(int variable, double power) {
    if (power > 0) lowest_power[variable] = std::min(lowest_power[variable], power);
  }

  std::vector<Link> links;      // who eats whom; a link may be repeated
  std::vector<bool> sustained;  // might it live without food?
  Vector lowest_power;
  // What keeps growth from being linear in the biomasses, in words that follow "it has".
  std::set<std::string> curvature;
  // The formulas whose value jumps where the state passes a threshold.
  std::set<std::string> thresholds;
};

// One process in a model's equations. It never changes, so models and threads share it.
class Term {
 public:
  virtual ~Term() = default;

  // Declares its parameters and any variables of its own, and marks as open the variables that it
  // can feed while they are empty.
  virtual void declare(Equations& equations) const = 0;
  virtual void describe(const Equations& equations, Outline& out) const = 0;
  // The periods with which it varies in time by itself; infinity for a change that never repeats.
  virtual Vector periods(const Equations& /*equations*/) const { return {}; }
  // May change a kernel's own copy of the parameters, before any term is bound to it.
  virtual void prepare(Equations& /*part*/) const {}
  // `part` is what the selection leaves of the equations, and outlives the evaluator.
  virtual std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const = 0;
};

}  // namespace trophodyn

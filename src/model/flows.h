// The flows of biomass at one state, with their elasticities: d log flow / d log argument.
#pragma once

#include <vector>

#include "core/vector.h"

namespace trophodyn {

// A sum of flows, and its derivative in the logarithm of one argument.
struct Process {
  double flow = 0;
  double response = 0;

  void add(double amount, double exponent) {
    flow += amount;
    response += amount * exponent;
  }
  void add(const Process& other) {
    flow += other.flow;
    response += other.response;
  }
  double exponent() const { return flow > 0 ? response / flow : 1; }
};

// Feeding, or any other flow from one variable to another.
struct Transfer {
  int resource;
  int consumer;
  double diet;  // the resource's share of the food available to the consumer
  double gain, loss;
  double switching = 1;  // the elasticity of the resource's availability in its biomass
};

// A loss that is proportional to the biomass of both species.
struct Rivalry {
  int species;
  int rival;
  double flow;
};

// A consumer's food from outside the model.
struct Import {
  double diet = 0;  // its share of the food available
  double gain = 0;
};

// What reaches a pool from a variable: in step with its feeding, its mortality and its biomass.
struct Return {
  int source;
  int pool;
  double feeding, mortality, removal;
};

struct Flows {
  explicit Flows(int size) : production(size), mortality(size), in_food(size), in_consumer(size) {}

  // Notes how some of a consumer's gain responds to its food and to its own biomass. A consumer
  // that gains nothing keeps its elasticities too.
  void add_feeding(int consumer, double gain, double food_elasticity, double own_elasticity) {
    in_food[consumer].add(gain + kNothing, food_elasticity);
    in_consumer[consumer].add(gain + kNothing, own_elasticity);
  }

  std::vector<Process> production, mortality;  // by variable, in its own biomass
  std::vector<Process> in_food, in_consumer;
  std::vector<Transfer> transfers;
  std::vector<Rivalry> rivalries;
  std::vector<Return> returns;
  // These two are by variable, or empty.
  std::vector<Import> imports;
  // Losses that are in proportion to biomass but are not mortality, such as harvest.
  Vector removed;
  // True if the pools' production and mortality are only their supply and outflow as dead matter.
  bool inert_pools = false;
  // False if some flow also depends on variables that the elasticities above do not cover.
  bool complete = true;
};

}  // namespace trophodyn

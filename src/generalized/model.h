// A generalized food-web model (Gross and Feudel 2006; Awender 2023): how the flows through each
// species are shared out at a steady state, and the elasticities ("exponents") of those flows.
#pragma once

#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "core/web.h"

namespace trophodyn {

struct GeneralizedLink {
  int resource;
  int consumer;
  double diet;  // gamma: the resource's share of the food available to the consumer
  double gain;  // its share of the consumer's gain from feeding; `diet` unless efficiencies differ
  double loss;  // beta: the consumer's share of the resource's loss to predation
  double switching = 1;  // c: the exponent of the resource's availability in its own biomass
};

// A loss of `species` that is proportional to its own biomass and to its rival's.
struct GeneralizedRivalry {
  int species;
  int rival;
  double share;  // of all the losses of `species`
};

// A dependence that no exponent covers: the percentage of its gains by which the net growth of
// `species` rises when `cause` grows by one per cent.
struct GeneralizedEffect {
  int species;
  int cause;
  double elasticity;
};

// What a pool gains from one species, as shares of all its gains. They rise with that species'
// feeding, with its mortality and with its biomass.
struct GeneralizedReturn {
  int species;
  int pool;
  double feeding, mortality, removal;
};

struct GeneralizedSpecies {
  double feeding_share() const { return 1 - production_share - inflow_share; }

  double turnover = 1;          // alpha
  double production_share = 0;  // sigma
  double mortality_share = 0;   // mu
  double predation_share = 0;   // lambda; with mu, removal and the rivalries it sums to 1
  double production = 0.5;      // S
  double feeding = 1;           // F, in the food available
  double consumer = 1;          // psi: the exponent of feeding in the consumer's own biomass
  double mortality = 1.6;       // M
  // No exponent acts on these.
  double inflow_share = 0;   // of the gains: what a pool is supplied with, or gets back
  double import_share = 0;   // of the gain from feeding: food from outside
  double removal_share = 0;  // of the losses: harvest, or a pool's outflow
};

struct GeneralizedModel {
  std::vector<GeneralizedSpecies> species;
  std::vector<GeneralizedLink> links;
  std::vector<GeneralizedRivalry> rivalries;
  std::vector<GeneralizedEffect> effects;
  std::vector<GeneralizedReturn> returns;
  // The species whose biomass varies, in the order of the Jacobian's rows. The others are a
  // constant background that still eats and is eaten.
  std::vector<int> main;
};

// From topology alone: species without resources produce, species without consumers die, and the
// links share the other flows by their weights. Every species is main.
//
// A cannibal that nothing else eats must die too, and so must the species of such a loop. They lose
// the share `loop_mortality` that way. If that is NaN, death counts as one more consumer.
GeneralizedModel generalise(const Web& web, const Vector& turnover, double loop_mortality);

// In biomasses relative to the steady state.
Matrix jacobian(const GeneralizedModel& model);

}  // namespace trophodyn

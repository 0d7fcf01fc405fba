// The flow model. With B the biomasses and consumer j's parameters,
//
//   rate on link i -> j = intake B_j preference B_i^hill / D_j
//   D_j = half_saturation + interference B_j + handling (sum of preference B_k^hill over j's diet)
//
//   dB_j/dt = production(B_j) - mortality B_j - self_limitation B_j^limitation_exponent
//             - B_j (sum of strength B_competitor)
//             + (sum of gain * rate over j's diet) - (sum of loss * rate over j's consumers)
#pragma once

#include <cstdint>
#include <vector>

#include "core/matrix.h"
#include "dynamics/forcing.h"

namespace trophodyn {

// Production per unit biomass, with r = growth, K = capacity and s = shape.
enum class Production : std::uint8_t {
  logistic,         // r - crowding B
  exponential,      // r (exp(s (K - B)) - 1)
  bellows,          // r (2 K^s / (K^s + B^s) - 1)
  exponential_map,  // r exp(s (K - B))
  bellows_map,      // r / (K^s + B^s)
  allee             // r (1 - B / K) B / (B + s)
};

struct FlowModel;

enum class Per : std::uint8_t { species, link, competition };

struct FlowParameter {
  const char* name;
  Per per;
  Vector FlowModel::*values;
};

// Multiplies one value of a parameter by 1 + amplitude * wave.
struct Forcing {
  const FlowParameter* parameter;
  int index;
  double amplitude;
  Wave wave;
};

struct FlowModel {
  // Species with no production, losses or links; a link added later is fed on linearly.
  explicit FlowModel(int species = 0);

  void add_link(int from, int to, double link_preference, double link_gain, double link_loss);
  void add_competition(int on, int by, double coefficient);

  int size;
  std::vector<Production> production;
  std::vector<bool> constant;
  Vector growth, crowding, capacity, shape;
  Vector mortality, self_limitation, limitation_exponent;
  Vector intake, half_saturation, interference, handling, hill;

  std::vector<int> resource, consumer;
  Vector preference, gain, loss;

  std::vector<int> affected, competitor;
  Vector strength;

  std::vector<Forcing> forcing;
};

const std::vector<FlowParameter>& flow_parameters();

// The model of the species `kept` alone, in that order.
FlowModel restrict_to(const FlowModel& model, const std::vector<int>& kept);

// The model with its forcing frozen at `time`.
FlowModel frozen_at(const FlowModel& model, double time);

struct ValueAndSlope {
  double value;
  double slope;
};

// Each per unit biomass, with its derivative in the species' own biomass.
ValueAndSlope production_rate(const FlowModel& model, int species, double biomass);
ValueAndSlope mortality_rate(const FlowModel& model, int species, double biomass);

// The flows of biomass between species at one state, and the elasticities d log flow / d log
// argument of feeding. Forcing is ignored: freeze it first. A link's share of its consumer's
// feeding is `diet_share`, whose numerator has the elasticity `hill` in the resource; a competition
// flow is linear in both species.
struct Flows {
  Vector food_elasticity;         // of a consumer's feeding, in its total available food
  Vector consumer_elasticity;     // of a consumer's feeding, in its own biomass
  Vector gain, loss, diet_share;  // by link
  Vector competition;             // by competing pair
};

Flows flows_at(const FlowModel& model, const Vector& biomass);

}  // namespace trophodyn

// What fishing does to a model's steady state: the largest yield of one stock or fleet, where
// stocks collapse, and the best fishing by all of them at once.
#pragma once

#include <optional>
#include <vector>

#include "core/interrupt.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "model/model.h"

namespace trophodyn {

// A weighted sum of each species' catch, and then of whatever the terms itemise.
double weighted_catch(const Model& model, Kernel& kernel, const Vector& state,
                      const Vector& weights);

// One value of a parameter that fishes, such as a stock's harvest or a fleet's effort.
struct Fishing {
  int parameter, index;
  std::vector<int> species;  // those that it catches
  Vector weights;            // the weights that give its yield; see weighted_catch()
  double first_range;        // it is followed from 0 to this, and further if need be
};

struct ReferencePoints {
  double best, yield, biomass;  // at the largest yield
  double unfished;              // the biomass at a value of 0; NaN if the branch does not get there
  double collapse;              // where the first of its species is lost; infinite if none is
  Vector lost;                  // the same for every species
  bool is_limited;  // the yield was still rising where the stable states or the range end
};

// `state` is a steady state of the model.
ReferencePoints reference_points(const Model& model, const Vector& state, const Fishing& fishing,
                                 const Interrupt& interrupt);

struct BestFishing {
  Vector values;  // by index
  Vector state;
  double total;  // the weighted catch
  bool is_stable;
};

// Climbs from the model's own values to the largest weighted catch at which no species is below its
// `least` biomass. Gives nothing if the climb cannot start or does not converge.
std::optional<BestFishing> best_fishing(const Model& model, const Vector& state, int parameter,
                                        const std::vector<int>& indices, const Vector& weights,
                                        const Vector& least, const Interrupt& interrupt);

}  // namespace trophodyn

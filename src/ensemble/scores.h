// How well a way of fishing did in one run, so that rules can be compared.
#pragma once

#include "core/matrix.h"
#include "core/settings.h"
#include "core/vector.h"
#include "run/simulate.h"

namespace trophodyn {

class Scores {
 public:
  Scores(const Settings& settings, int species, int times);

  // There are four scores for each species, and then the same four for all species together:
  // whether it fell below its limit; its mean biomass, divided by its biomass at the first time
  // scored; its mean catch; and how much its catch varied. The revenue and the cost come last.
  // Means are per unit of time.
  int width() const { return 4 * (species_ + 1) + 2; }
  void write(const Run& run, const Vector& times, double* out) const;

 private:
  int species_;
  int first_;     // the row of the first time that is scored
  Vector limit_;  // by species, as a share of its biomass at that first time
  Vector alive_;  // by species: 1 if it counts in the biomass of all
  // Weights on each species' catch and on whatever the terms itemise, for revenue and for cost.
  Matrix money_;
};

}  // namespace trophodyn

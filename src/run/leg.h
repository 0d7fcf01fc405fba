// What the vector code needs to move several runs of one web at once; see abreast.h.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/interrupt.h"
#include "core/vector.h"
#include "solver/elimination.h"
#include "terms/diet-index.h"

namespace trophodyn {

// One run's stretch between two events. Its vectors are by living species.
struct Leg {
  // The arrays of `coefficients` that go by species. After them come three numbers a link, as
  // DietIndex packs them.
  enum Array { kOwnRate, kOwnSlope, kIntake, kAlone, kCrowding, kHandling, kArrays };

  Vector coefficients;
  // These two are moved on to `end`. They stop short of it before any step that would come near a
  // floor or the ceiling, and where the steps fail or run out.
  double time;
  Vector log_biomass;
  double end;
  Vector floors;
  double ceiling;
  double tolerance, steps_left;

  // Output is written for each of the `times` from `next_output` on that is passed. Each species
  // has a column, with a row for each time.
  const Vector* times;
  int next_output;
  std::vector<double*> columns;
  std::int64_t steps = 0;
};

// What the legs of one web share: its links, and the pattern of an implicit step's equations.
//
// A consumer couples every pair of its resources, so the Jacobian itself is nearly dense. The
// equations stay sparse with one more unknown for each feeder: the change in the logarithm of its
// pressure, which is intake B / D in terms/holling.h.
struct SharedWeb {
  // For one link, in the order of the diets.
  struct LinkSlots {
    int gain, pressure, loss;  // in the rows of the consumer, its pressure and the resource
    int packed_loss;           // its place among the losses that DietIndex packs
  };

  int size;
  DietIndex diets;
  std::optional<Elimination> plan;  // empty if the lanes would be too slow
  std::vector<LinkSlots> links = {};
  std::vector<int> own_pressure = {};  // by feeder: its slot in the row of its pressure
};

// No leg's result depends on the others.
using LegSolver = void (*)(const SharedWeb& web, const std::vector<Leg*>& legs,
                           const Interrupt& interrupt);

extern const LegSolver kBaselineLegs, kAvx2Legs, kAvx512Legs;

}  // namespace trophodyn

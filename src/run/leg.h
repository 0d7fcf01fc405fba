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

// A leg is the part of one run from one event to the next, or to the end of the run. Its vectors
// have a value for each living species.
struct Leg {
  // `coefficients` starts with these arrays, each with a value for each species. After them come
  // three numbers for each link, as DietIndex packs them.
  enum Array { kOwnRate, kOwnSlope, kIntake, kAlone, kCrowding, kHandling, kArrays };

  Vector coefficients;
  // The solver advances `time` and `log_biomass` to `end`. It stops early, before any step that
  // would bring a log biomass near its floor (extinction) or the ceiling (divergence). It also
  // stops early if the steps fail, or if `steps_left` runs out.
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
// equations stay sparse with one more unknown for each feeder, that is, each species that has a
// diet. The unknown is the change in the logarithm of the feeder's pressure, which is intake B / D
// in terms/holling.h.
struct SharedWeb {
  // Where one link enters the matrix. A slot is an entry's position in the storage of an
  // Elimination. `links` lists these in the order of the diets.
  struct LinkSlots {
    int gain, pressure, loss;  // in the rows of the consumer, its pressure and the resource
    int packed_loss;           // its place among the losses that DietIndex packs
  };

  int size;
  DietIndex diets;
  std::optional<Elimination> plan;  // empty if the lanes would be too slow
  std::vector<LinkSlots> links = {};
  // By feeder: the slot in the row of its pressure and the column of its own biomass.
  std::vector<int> own_pressure = {};
};

// No leg's result depends on the others.
using LegSolver = void (*)(const SharedWeb& web, const std::vector<Leg*>& legs,
                           const Interrupt& interrupt);

extern const LegSolver kBaselineLegs, kAvx2Legs, kAvx512Legs;

}  // namespace trophodyn

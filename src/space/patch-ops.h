// The loops of a run on a landscape, compiled for each instruction set.
#pragma once

#include "space/landscape.h"
#include "terms/diet-index.h"

namespace trophodyn {

// Patches are worked on in groups of this many, each in a lane of a register.
constexpr int kPatchGroup = 8;
// A biomass below this is taken as 0, since its products would be subnormal numbers, which are
// slow.
constexpr double kLeastBiomass = 1e-100;

// What may differ among patches in a LaneWeb. A group of patches has an array for each of these, by
// variable and then by patch.
enum LaneCoefficient {
  kOwnRate,
  kOwnSlope,
  kIntake,
  kAlone,
  kCrowding,
  kHandling,
  kLaneCoefficients
};

// A model of Holling's feeding, or of Lotka and Volterra, whose links are the same in every patch.
struct LaneWeb {
  int size = 0;
  const DietIndex* diets = nullptr;   // null for Lotka-Volterra
  const double* links = nullptr;      // as DietIndex packs them, or else the matrix A
  const double* steepness = nullptr;  // by variable: 2 over its threshold
};

struct PatchOps {
  // The local rates of `count` patches of one group. `scratch` has room for kPatchGroup times three
  // numbers a variable and two a food, and for padding.
  void (*local_rates)(const LaneWeb& web, const double* const* coefficients, const double* state,
                      int count, double* out, double* scratch);
  // Adds what arrives in some patches and takes what leaves them. A unit of weight carries `factor`
  // by variable, times `source`, which is laid out like a state.
  void (*disperse)(const Connections& connections, int size, const double* factor,
                   const double* source, int first, int last, double* rates);
};

const PatchOps& patch_ops();

extern const PatchOps kBaselinePatchOps, kAvx2PatchOps, kAvx512PatchOps;

}  // namespace trophodyn

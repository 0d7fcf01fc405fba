// The model's own rates in some neighbouring patches, without dispersal. Each such chunk has its
// own kernels, so chunks can be worked on by different threads.
//
// A trace of migrants must not found a population. So below its threshold, positive growth is
// multiplied by 2 B / threshold - 1, which is an Allee effect that ends at the threshold.
//
// A fixed catch from an empty patch would make the rates jump. So losses per unit of biomass have a
// very high limit, and such a catch takes only the migrants that arrive.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "core/matrix.h"
#include "core/scratch.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "space/landscape.h"
#include "space/patch-ops.h"
#include "terms/diet-index.h"

namespace trophodyn {

// What the chunks of a landscape share, if its model can be worked out in lanes.
class SharedLanes {
 public:
  // Null if the model cannot be worked out in lanes.
  static std::unique_ptr<SharedLanes> of(const Landscape& landscape);

  LaneWeb web;

 private:
  std::unique_ptr<DietIndex> diets_;
  Vector links_, steepness_;
};

class LocalRates {
 public:
  // `lanes` may be null. Both `lanes` and the landscape must outlive this object.
  LocalRates(const Landscape& landscape, int first, int last, const SharedLanes* lanes);

  const int first, last;

  // These two take whole states, and fill in their own patches.
  void rates(double time, const double* state, double* out);
  void jump(double time, double* state);
  void hold_switches(double time);

  // These take and give one patch's variables.
  void jacobian(int patch, double time, const double* state, Matrix& out);
  // The sum of the sizes of the gains and losses.
  Vector turnover(int patch, double time, const double* state);
  Vector catches(int patch, double time, const double* state);

  Kernel& kernel(int patch);
  void require_no_fault() const;

 private:
  void build_kernels();
  void pack_lanes();
  void load(const double* state);
  bool has_allee_effect(int variable) const;
  bool is_drained(int variable, double growth) const {
    return growth < -landscape_.fastest_loss[variable] && !landscape_.model.is_open(variable);
  }

  const Landscape& landscape_;
  const SharedLanes* lanes_;
  // Patches with the same parameters share a kernel. With lanes, they are made only if needed.
  std::vector<std::unique_ptr<Kernel>> kernels_;
  std::vector<int> kernel_of_;
  std::array<Vector, kLaneCoefficients> coefficients_;
  Scratch scratch_;
  Vector biomass_, fullest_;
  bool has_stocks_ = false;
  double held_time_ = 0;
};

}  // namespace trophodyn

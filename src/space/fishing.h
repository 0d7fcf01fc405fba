// Fishing effort that moves among the patches, as in Ecospace (Walters, Pauly and Christensen
// 1999). Each fleet keeps its total effort. It shares that among the patches that are open to it,
// in proportion to its usual effort there times (revenue per unit of effort)^mobility.
//
// The local models take the catch of the usual effort, so this adds only the difference.
#pragma once

#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "space/landscape.h"

namespace trophodyn {

class MovingFishery {
 public:
  explicit MovingFishery(const Landscape& landscape);

  // Shares out the effort at a state, for the functions below.
  void allocate(const double* state);
  // By fleet and patch.
  const Matrix& effort() const { return effort_; }

  // These take and add to one patch's variables.
  void add_rates(int patch, const double* state, double* out) const;
  void add_catch(int patch, const double* state, double* out) const;
  void add_slopes(int patch, const double* state, Matrix& out) const;

  // Effort that a patch gains is lost to all the others. That adds, for each fleet, the product of
  // a column `effect` and a row `cause` to the Jacobian. Both are laid out like a state of the
  // landscape.
  struct Coupling {
    Vector effect, cause;
  };
  std::vector<Coupling> couplings(const double* state) const;

 private:
  // A unit of effort changes `to` by `share` times the harvest of `from`. That is negative for a
  // catch, which earns `value` times that harvest. `row` is the harvest's place in `harvest_`.
  struct Take {
    int fleet, from, to, row;
    double share, value;
  };

  double harvest(const Take& take, int patch) const {
    return harvest_(take.row, harvest_.cols > 1 ? patch : 0);
  }
  double further(const Take& take, int patch) const {
    return (effort_(take.fleet, patch) - usual_(take.fleet, patch)) * take.share *
           harvest(take, patch);
  }
  // The slope of a fleet's effort in its revenue there, while the other patches make room.
  double attraction(int fleet, int patch) const {
    const double revenue = revenue_(fleet, patch);
    return revenue > 0 ? mobility_ * effort_(fleet, patch) / revenue : 0;
  }

  const Landscape& landscape_;
  double mobility_;
  Matrix harvest_, usual_, open_, effort_, revenue_;
  Vector totals_;
  std::vector<Take> takes_;
};

}  // namespace trophodyn

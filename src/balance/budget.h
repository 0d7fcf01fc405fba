// The flows of a web at which every compartment is in balance. For each,
//
//   import + what it eats + what is returned to it =
//       what is eaten of it + egestion + respiration + death + caught + exported + accumulation
#pragma once

#include <vector>

#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"

namespace trophodyn {

// An amount, or a share, that passes from a compartment to a non-living one.
struct Passage {
  int from;
  int pool;
  double amount;
};

// From a group of the vectors `from`, `pool` and `amount`.
std::vector<Passage> read_passages(const Settings& group, int size);

struct Budget {
  Budget() = default;
  // With all flows at 0 but those of the links.
  explicit Budget(Web feeding);

  // By compartment: the sum of its links as a consumer, or as a resource.
  Vector eats() const;
  Vector eaten() const;

  Web web;  // the feeding links, whose weights are their flows, and the biomasses
  std::vector<bool> living;
  // All that comes from outside: a producer's gross production, imported food, fresh detritus.
  Vector import;
  // A pool's death is what it passes to other pools.
  Vector egestion, respiration, death, caught, exported, accumulation;
  Vector assimilated;             // by link, in proportion within each diet; or empty if equal
  std::vector<Passage> returns;   // of egestion and death
  std::vector<Passage> discards;  // of what is caught
};

// From the list that core_budget() makes in R. Flows that are absent are 0.
Budget read_budget(const Settings& settings);

// Fills in the budget's returns from `fates`, which are the shares that go to each pool. Whatever
// part of a pool's surplus its own fates do not pass on is exported. Gives what each pool lacks,
// which is infinite if fates go round in a circle with no way out.
Vector close_detritus(Budget& budget, const std::vector<Passage>& fates);

}  // namespace trophodyn

// What the removal of one species does to all the others.
#pragma once

#include <string>
#include <vector>

#include "core/interrupt.h"
#include "core/vector.h"
#include "experiment/removal-dynamic.h"
#include "model/model.h"

namespace trophodyn {

struct Impact {
  std::vector<int> lost;  // the species that were lost, but not in any control
  // Both compare the other living species with the mean of the controls. The first is the relative
  // change in their total biomass. The second is the mean over species of abs(a - b) / (a + b), for
  // biomass a after the removal and b in the controls.
  double biomass_change = kMissing, dissimilarity = kMissing;
  bool settled = false;
  std::string failure;
};

// The experiment has been started, with the species `alive`, and its controls have been run.
Impact removal_impact(const Model& model, DynamicRemoval experiment, std::vector<bool> alive,
                      int species, const Interrupt& interrupt);

}  // namespace trophodyn

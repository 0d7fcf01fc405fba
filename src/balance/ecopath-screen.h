// A quick test of whether an Ecopath model still balances once one group's inputs have changed.
#pragma once

#include <optional>
#include <vector>

#include "balance/budget.h"
#include "balance/ecopath.h"
#include "balance/uncertain.h"
#include "core/vector.h"
#include "web/graph.h"

namespace trophodyn {

// Where every biomass is given, a group's inputs affect only itself, its prey and the detritus. So
// a test takes time in proportion to one diet, whereas a whole balance takes time in proportion to
// all the links.
class EcopathScreen {
 public:
  static bool suits(const Ecopath& inputs);

  // The inputs must balance with these factors, and outlive the screen.
  EcopathScreen(const Ecopath& inputs, const Factors& factors);

  // The factors may differ from those last kept in one quantity of one group. Gives nothing where
  // the answer is too close to call.
  std::optional<bool> allows(int group, Quantity changed, const Factors& factors);
  // Accepts the factors that were last tested, so that the next test starts from them.
  void keep();

 private:
  // By compartment. `waste` is egestion and death, `caught` the factor on the catch, and `spare`
  // what a pool gains less what it loses.
  struct State {
    Vector eaten, waste, caught, spare;
  };

  double consumption(int group, const Factors& factors) const;
  void change_diet(int group, const Factors& factors);
  void change_catch(int group, const Factors& factors);
  // Returns the smaller of the group's death and respiration, as a share of what supplies it.
  double rebalance(int group, const Factors& factors);

  const Ecopath& in_;
  LinkGroups diets_;
  std::vector<std::vector<Passage>> fates_, discards_;  // by their source
  std::vector<int> pools_;
  Vector own_share_;  // by consumer: the part of its diet that is not imported
  State kept_, trial_;
  Vector flows_, trial_flows_;           // in the order of `diets_`; the trial's for one diet only
  int first_tried_ = 0, end_tried_ = 0;  // the links of that diet
};

}  // namespace trophodyn

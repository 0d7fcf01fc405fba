// The feeding of a balanced web, worked out link by link. It takes the place of the quicker form in
// balanced-feeding.cpp where a model has stanzas, foraging times or the term "arena". On a link
// from i to j, with y = B_i / B*_i and h = hill + switching - 1,
//
//   x = search relative_search T_j appetite_j B_j     the consumer's effort
//   m = exposure T_i                                  the resource's exposure
//   offer = preference (m B_i)^hill (m y)^(h - hill) D / (D - 1 + (m y)^h)
//   rate = intake x offer / (half_saturation (1 + (x / usual_biomass - 1) / V)
//                            + interference x + handling (sum of offers))
//
// where D is the `handling_ratio`, and V - 1 = (vulnerability - 1) relative_vulnerability. A
// `switching_power` p multiplies x by y^p, over the mean of that in the diet.
//
// Ecopath with Ecosim differs in three ways, which `ewe` chooses. The 1 in V - 1 + x becomes
// (1 + m) / 2. Handling divides x, and depends on all that the consumer eats. Imported food is in
// proportion to biomass.
#pragma once

#include <memory>
#include <vector>

#include "core/vector.h"
#include "model/equations.h"
#include "model/term.h"
#include "terms/routes.h"

namespace trophodyn {

// What the feeding term shares with the terms that change how some species feed. All is by species.
struct Meals {
  // Pairs of a variable and a derivative.
  using Slopes = std::vector<Sensitivity::Entry>;

  explicit Meals(int size);

  // Foragers set these before feeding is worked out. Both are 1 in the balance.
  Vector appetite, time;  // how much a unit of biomass can eat, and for how long it forages
  // False where a forager turns the gain into growth, in its own way.
  std::vector<bool> grows_by_gain;

  // Feeding then gives these.
  Vector gain, predation;  // per unit of biomass
  Vector fullness;  // what is eaten, over `intake` and appetite; 1 in the balance of an arena

  // Before feeding is linearised, foragers give the slopes of `appetite` and `time` in the
  // variables. They also give the slopes of other variables' growth in `gain`, `predation` and
  // `fullness`.
  std::vector<Slopes> appetite_slopes, time_slopes, by_gain, by_predation, by_fullness;
};

// A term that changes how some species feed, and that responds to what they get.
class Forager : public Evaluator {
 public:
  virtual void join(Meals& meals) { meals_ = &meals; }
  virtual void before_feeding(const State& state) = 0;
  virtual void before_linearising(const State& state) = 0;

 protected:
  Meals* meals_ = nullptr;
};

struct LinkFeedingRules {
  bool arena, ewe;
  Vector balanced;  // B* by variable; 0 for a species that was added later
  std::vector<Route> routes;
};

// Whether a model's terms call for this form of feeding.
bool needs_link_feeding(const Equations& equations);
std::unique_ptr<Evaluator> link_feeding(const Equations& equations, LinkFeedingRules rules);

}  // namespace trophodyn

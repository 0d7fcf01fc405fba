#include "balance/uncertain.h"

#include <algorithm>
#include <cstddef>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "balance/budget.h"
#include "balance/demand.h"
#include "balance/ecopath.h"
#include "balance/network.h"
#include "core/error.h"
#include "core/interrupt.h"
#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"

namespace trophodyn {
namespace {

void scale(Vector& values, const Vector& factors) {
  for (std::size_t i = 0; i < values.size(); ++i) values[i] *= factors[i];
}

// Scales the biomasses, catches and diets, and then restores each diet's total.
void scale_given(Budget& given, const Factors& factors) {
  scale(given.web.biomass, factors[Quantity::biomass]);
  scale(given.caught, factors[Quantity::caught]);
  for (Passage& discard : given.discards) discard.amount *= factors[Quantity::caught][discard.from];
  std::vector<Link>& links = given.web.links;
  const Vector before = given.eats();
  for (std::size_t l = 0; l < links.size(); ++l) links[l].weight *= factors[Quantity::diet][l];
  const Vector after = given.eats();
  for (Link& link : links) link.weight *= before[link.consumer] / after[link.consumer];
}

}  // namespace

Factors::Factors(int compartments, int links) : values_(kQuantities, Vector(compartments, 1)) {
  (*this)[Quantity::diet] = (*this)[Quantity::flow] = Vector(links, 1);
}

UncertainBudget::UncertainBudget(const Settings& settings)
    : usual_(read_budget(settings.group("budget"))), species_(settings.texts("species")) {
  Settings::check(static_cast<int>(species_.size()) == usual_.web.size, "species");
  if (settings.has("ecopath")) ecopath_ = read_ecopath(settings.group("ecopath"));
  if (settings.has("demand")) demand_ = read_demand(settings.group("demand"));
  const Web& given = ecopath_ ? ecopath_->given.web : demand_ ? demand_->given.web : usual_.web;
  Settings::check(given.size == usual_.web.size && given.links.size() == usual_.web.links.size(),
                  "web");
  Settings::check(!(ecopath_ && demand_), "demand");
}

Budget UncertainBudget::with(const Factors& factors, const Interrupt& interrupt) const {
  if (ecopath_) {
    EcopathBalance found = of_ecopath(*ecopath_, factors);
    if (!found.holds()) reject(found);
    return std::move(found.budget);
  }
  return demand_ ? of_demand(*demand_, factors, interrupt) : of_network(factors, interrupt);
}

bool UncertainBudget::allows(const Factors& factors) const {
  return !ecopath_ || of_ecopath(*ecopath_, factors).holds();
}

EcopathBalance UncertainBudget::of_ecopath(Ecopath inputs, const Factors& factors) {
  scale_given(inputs.given, factors);
  scale(inputs.production, factors[Quantity::production]);
  scale(inputs.consumption, factors[Quantity::consumption]);
  scale(inputs.efficiency, factors[Quantity::efficiency]);
  return solve_ecopath(inputs);
}

void UncertainBudget::reject(const EcopathBalance& found) const {
  const Budget& budget = found.budget;
  const auto fail = [&](int i, const char* fault) {
    throw Error("No balance: \"" + species_[i] + "\" " + fault + ".", "unbalanced");
  };
  int worst = 0;
  double least = 0;
  for (int i = 0; i < budget.web.size; ++i) {
    if (!budget.living[i]) continue;
    const double biomass = budget.web.biomass[i], unused = budget.death[i] / found.production[i];
    if (!(biomass > 0 && biomass < kInfinity)) fail(i, "has no positive biomass");
    if (unused < least) std::tie(worst, least) = std::pair(i, unused);
  }
  if (least < 0) fail(worst, "has an EE above 1");
  for (int i = 0; i < budget.web.size; ++i) {
    if (budget.respiration[i] < 0) fail(i, "has negative respiration");
    if (found.lacking[i] != 0) fail(i, "loses more than it receives");
  }
  throw Error("No balance: a group produces nothing.", "unbalanced");
}

Budget UncertainBudget::of_demand(Demand inputs, const Factors& factors,
                                  const Interrupt& interrupt) const {
  scale_given(inputs.given, factors);
  scale(inputs.metabolism, factors[Quantity::metabolism]);
  scale(inputs.mortality, factors[Quantity::mortality]);
  DemandBalance found = solve_demand(inputs, interrupt);
  if (!found.looping.empty()) {
    throw Error(
        "No balance: the loop of \"" + species_[found.looping[0]] + "\" eats more than it yields.",
        "unbalanced");
  }
  return std::move(found.budget);
}

Budget UncertainBudget::of_network(const Factors& factors, const Interrupt& interrupt) const {
  Budget budget = usual_;
  scale(budget.web.biomass, factors[Quantity::biomass]);
  const int outside = budget.web.size;
  const Vector& boundary = factors[Quantity::boundary];
  Web network{outside + 1, {}, {}, {}};
  std::vector<double*> places;
  const auto add = [&](int from, int to, double& flow, double factor) {
    if (flow <= 0) return;
    network.links.push_back({from, to, flow * factor});
    places.push_back(&flow);
  };
  for (std::size_t l = 0; l < budget.web.links.size(); ++l) {
    Link& link = budget.web.links[l];
    add(link.resource, link.consumer, link.weight, factors[Quantity::flow][l]);
  }
  Vector unreturned(outside);  // of egestion and death
  for (auto& [from, pool, amount] : budget.returns) {
    unreturned[from] -= amount;
    add(from, pool, amount, boundary[from]);
  }
  for (int i = 0; i < outside; ++i) {
    unreturned[i] = std::max(unreturned[i] + budget.egestion[i] + budget.death[i], 0.0);
    add(outside, i, budget.import[i], boundary[i]);
    add(i, outside, budget.caught[i], factors[Quantity::caught][i]);
    for (Vector* flows : {&budget.respiration, &budget.exported, &unreturned}) {
      add(i, outside, (*flows)[i], boundary[i]);
    }
  }
  require(balance_network(network, interrupt), "No balance: the flows differ too much in size.",
          "unbalanced");
  for (std::size_t k = 0; k < places.size(); ++k) *places[k] = network.links[k].weight;

  // Egestion and death keep their proportions.
  Vector lost = unreturned;
  for (const Passage& passage : budget.returns) lost[passage.from] += passage.amount;
  for (int i = 0; i < outside; ++i) {
    const double before = budget.egestion[i] + budget.death[i];
    if (before == 0) continue;
    budget.egestion[i] *= lost[i] / before;
    budget.death[i] *= lost[i] / before;
  }
  return budget;
}

}  // namespace trophodyn

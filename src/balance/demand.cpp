#include "balance/demand.h"

#include <cstddef>

#include "balance/budget.h"
#include "core/interrupt.h"
#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"
#include "parameterise/diet.h"

namespace trophodyn {
namespace {

// By link, numbers in proportion to the shares of what is eaten. A resource whose biomass is a
// guess counts as much as the average of the others in that diet, so it gets its preference's
// share.
Vector offers(const Demand& in) {
  const Web& web = in.given.web;
  Vector amount(web.size), weight(web.size), offer;
  for (const auto& [i, j, preference] : web.links) {
    if (in.guessed[i] != 0) continue;
    amount[j] += preference * web.biomass[i];
    weight[j] += preference;
  }
  offer.reserve(web.links.size());
  for (const auto& [i, j, preference] : web.links) {
    const double average = weight[j] > 0 ? amount[j] / weight[j] : 1;
    offer.push_back(preference * (!in.by_biomass       ? 1
                                  : in.guessed[i] != 0 ? average
                                                       : web.biomass[i]));
  }
  return offer;
}

}  // namespace

Demand read_demand(const Settings& settings) {
  Demand in;
  in.given = read_budget(settings);
  const int size = in.given.web.size;
  Settings::check(in.given.assimilated.size() == in.given.web.links.size(), "assimilated");
  in.by_biomass = settings.flag("by_biomass");
  in.damp_loops = settings.flag("damp_loops");
  in.guessed = settings.numbers("guessed", size);
  in.metabolism = settings.numbers("metabolism", size);
  in.mortality = settings.numbers("mortality", size);
  in.production_efficiency = settings.numbers("production_efficiency", size);
  in.imported = settings.numbers("imported", size);
  in.fates = read_passages(settings.group("fates"), size);
  return in;
}

DemandBalance solve_demand(const Demand& in, const Interrupt& interrupt) {
  const Web& web = in.given.web;
  DemandBalance found{in.given, {}, Vector(web.links.size(), 1), {}};
  Budget& budget = found.budget;

  // DietMatrix works with the food that a consumer keeps, so each offer is weighted by the share
  // that is kept. Imported food lowers what a consumer takes from the web, so it is treated as a
  // higher efficiency.
  Vector offer = offers(in), kept(web.links.size());
  for (std::size_t l = 0; l < kept.size(); ++l) {
    const int j = web.links[l].consumer;
    kept[l] = budget.assimilated[l] * in.production_efficiency[j] / (1 - in.imported[j]);
    offer[l] *= kept[l];
  }
  DietMatrix diet(web, offer, kept);
  found.looping = diet.loops_reaching(kLargestRadius);
  if (!found.looping.empty()) {
    if (!in.damp_loops) return found;
    found.looping.clear();
    found.damping = diet.damp_loops(interrupt);
  }

  Vector losses(web.size);
  for (int i = 0; i < web.size; ++i) {
    if (!budget.living[i]) continue;
    budget.respiration[i] = in.metabolism[i] * web.biomass[i];
    budget.death[i] = in.mortality[i] * web.biomass[i];
    losses[i] = budget.respiration[i] + budget.death[i] + budget.caught[i] + budget.exported[i];
  }
  const Vector needed = diet.solve(losses);
  for (std::size_t l = 0; l < kept.size(); ++l) {
    auto& [i, j, flow] = budget.web.links[l];
    flow = diet.entry(static_cast<int>(l)) * needed[j];
    budget.egestion[j] += flow * (1 - budget.assimilated[l]) / (1 - in.imported[j]);
  }
  const Vector eats = budget.eats();
  for (int i = 0; i < web.size; ++i) {
    if (!budget.living[i]) continue;
    const double assimilated = needed[i] / in.production_efficiency[i];
    budget.respiration[i] += assimilated - needed[i];
    budget.import[i] = eats[i] > 0 ? eats[i] * in.imported[i] / (1 - in.imported[i]) : assimilated;
  }
  found.lacking = close_detritus(budget, in.fates);
  for (int i = 0; i < web.size; ++i) budget.import[i] += found.lacking[i];
  return found;
}

}  // namespace trophodyn

#include "balance/model.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "balance/budget.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"
#include "model/model.h"
#include "model/term.h"
#include "terms/routes.h"

namespace trophodyn {
namespace {

// How a compartment's flows divide into what follows its intake and what follows its biomass.
struct Account {
  double intake = 0;             // all that it eats or imports
  double spent = 0;              // egested, or respired in step with the intake
  double lost = 0;               // in step with its biomass; catch and accumulation aside
  double egested = 0, dead = 0;  // the parts of those two that may become detritus
  bool eats = false;
};

// The part of a species' respiration that rises and falls with its intake. The rest follows its
// biomass.
double respired_with_intake(const Budget& budget, const BudgetRules& rules, int i,
                            const Account& own) {
  if (!budget.living[i]) return 0;
  const double assimilated = own.intake - own.egested, respired = budget.respiration[i];
  if (own.eats && !rules.rate_of_increase.empty() && rules.rate_of_increase[i] > 0) {
    // On twice its usual food, and unfished, it then grows at just that rate.
    const double growth = rules.rate_of_increase[i] * budget.web.biomass[i] - budget.caught[i];
    return std::clamp(assimilated - growth, 0.0, respired);
  }
  // A producer's respiration is taken off its growth. If respiration would use up a species' whole
  // intake, it is kept as a separate loss, so that the species' rates are not all 0.
  const bool follows = rules.respiration_follows_intake || !own.eats;
  return follows && assimilated - respired > 1e-9 * own.intake ? respired : 0;
}

std::vector<Account> open_accounts(const Budget& budget, const BudgetRules& rules) {
  const Vector eats = budget.eats();
  std::vector<Account> accounts(budget.web.size);
  for (int i = 0; i < budget.web.size; ++i) {
    Account& own = accounts[i];
    own.eats = eats[i] > 0;
    own.intake = eats[i] + budget.import[i];
    // A logistic producer has no intake for its egestion to follow.
    const bool feeds = own.eats || rules.arena;
    own.egested = feeds ? budget.egestion[i] : 0;
    own.dead = budget.death[i] + (feeds ? 0 : budget.egestion[i]);
    const double following = respired_with_intake(budget, rules, i, own);
    own.spent = own.egested + following;
    own.lost = own.dead + (budget.respiration[i] - following) + std::max(budget.exported[i], 0.0);
  }
  return accounts;
}

void find_routes(const Budget& budget, const std::vector<Account>& accounts, BudgetModel& made) {
  for (const auto& [i, pool, amount] : budget.returns) {
    if (amount == 0) continue;
    const Account& own = accounts[i];
    const double fate = amount / (own.egested + own.dead);
    if (own.egested > 0) made.egested.push_back({i, pool, fate * own.egested / own.spent});
    if (own.dead > 0) made.dead.push_back({i, pool, fate * own.dead / own.lost});
  }
  for (const auto& [i, pool, amount] : budget.discards) {
    if (amount > 0) made.discarded.push_back({i, pool, amount / budget.caught[i]});
  }
}

// Net immigration has no parameter of its own. It is held as a negative accumulation.
double set_aside(const Budget& budget, int i) {
  return budget.accumulation[i] + std::min(budget.exported[i], 0.0);
}

void add_terms(const Budget& budget, const BudgetRules& rules, BudgetModel& made) {
  Model& model = made.model;
  Vector pools;
  bool accumulates = false;
  for (int i = 0; i < model.size; ++i) {
    if (!budget.living[i]) pools.push_back(i + 1);
    accumulates = accumulates || set_aside(budget, i) != 0;
  }
  const auto add = [&](const char* kind, const Settings& settings) {
    model.add(Registry<Term>::make(kind, settings));
  };
  Settings feeding = with_routes(made.egested);
  feeding.set("arena", Vector{rules.arena ? 1.0 : 0.0});
  add_flow_terms(model, Registry<Term>::make("balanced_feeding", feeding));
  add("harvest", made.discarded.empty() ? Settings() : with_routes(made.discarded));
  if (accumulates) add("accumulation", {});
  if (!pools.empty()) {
    Settings listed;
    listed.set("species", std::move(pools));
    add("pool", listed);
    add("recycling", with_routes(made.dead));
  }
  for (int i = 0; accumulates && i < model.size; ++i) {
    model["accumulation"][i] = set_aside(budget, i) / budget.web.biomass[i];
  }
}

// Preferences are scaled so that each consumer's food is 1 at the steady state.
void set_feeding(const Budget& budget, const BudgetRules& rules,
                 const std::vector<Account>& accounts, Model& model) {
  const Web& web = budget.web;
  const auto quality = [&](std::size_t l) {
    return budget.assimilated.empty() ? 1 : budget.assimilated[l];
  };
  const Vector eats = budget.eats();
  Vector usual_quality(web.size);
  for (std::size_t l = 0; l < web.links.size(); ++l) {
    const auto& [i, j, flow] = web.links[l];
    usual_quality[j] += quality(l) * flow / eats[j];
  }
  Vector &import_gain = model["import_gain"], &imported = model["imported"];
  Vector &hill = model["hill"], &intake = model["intake"], &handling = model["handling"];
  Vector& half_saturation = model["half_saturation"];
  for (int j = 0; j < web.size; ++j) {
    const Account& own = accounts[j];
    if (!budget.living[j] || !(own.eats || rules.arena)) continue;
    import_gain[j] = std::max(1 - own.spent / own.intake, 0.0);
    imported[j] = budget.import[j] / own.intake;
    intake[j] = own.intake / web.biomass[j];
    hill[j] = rules.hill[j];
    if (rules.saturation[j] == 0) continue;
    handling[j] = 1;
    half_saturation[j] = (1 - rules.saturation[j]) / rules.saturation[j];
    intake[j] /= rules.saturation[j];
  }
  Vector &preference = model["preference"], &gain = model["gain"];
  for (std::size_t l = 0; l < web.links.size(); ++l) {
    const auto& [i, j, flow] = web.links[l];
    preference[l] = flow / accounts[j].intake / std::pow(web.biomass[i], hill[j]);
    gain[l] = import_gain[j] * (quality(l) / usual_quality[j]);
  }
  if (!rules.arena) return;
  model["vulnerability"] = rules.vulnerability;
  Vector& usual = model["usual_biomass"];
  for (int j = 0; j < web.size; ++j) usual[j] = budget.living[j] ? web.biomass[j] : 0;
}

void set_losses(const Budget& budget, const BudgetRules& rules,
                const std::vector<Account>& accounts, Model& model) {
  Vector &mortality = model["mortality"], &limitation = model["self_limitation"];
  Vector &growth = model["growth"], &crowding = model["crowding"], &harvest = model["harvest"];
  for (int i = 0; i < model.size; ++i) {
    const Account& own = accounts[i];
    const double biomass = budget.web.biomass[i], rate = own.lost / biomass;
    harvest[i] = budget.caught[i] / biomass;
    if (!budget.living[i]) {
      model["supply"][i] = budget.import[i];
      model["outflow"][i] = rate;
      continue;
    }
    const double regulated = own.eats ? rules.self_regulation[i] : 0;
    mortality[i] = (1 - regulated) * rate;
    limitation[i] = regulated * rate / biomass;
    if (own.eats || rules.arena) continue;
    growth[i] = (own.intake - own.spent) / biomass / (1 - rules.basal_fill[i]);
    crowding[i] = growth[i] * rules.basal_fill[i] / biomass;
  }
}

}  // namespace

BudgetRules read_budget_rules(const Settings& settings, int size) {
  return {settings.flag("arena"),
          settings.flag("respiration_follows_intake"),
          settings.numbers("saturation", size),
          settings.numbers("hill", size),
          settings.numbers("basal_fill", size),
          settings.numbers("self_regulation", size),
          settings.numbers("vulnerability", size),
          settings.has("rate_of_increase") ? settings.numbers("rate_of_increase", size) : Vector()};
}

BudgetModel budget_model(const Budget& budget, const BudgetRules& rules) {
  BudgetModel made{Model(budget.web.size), {}, {}, {}};
  Model& model = made.model;
  for (const Link& link : budget.web.links) {
    model.resource.push_back(link.resource);
    model.consumer.push_back(link.consumer);
  }
  const std::vector<Account> accounts = open_accounts(budget, rules);
  find_routes(budget, accounts, made);
  add_terms(budget, rules, made);
  set_feeding(budget, rules, accounts, model);
  set_losses(budget, rules, accounts, model);
  model.equilibrium = budget.web.biomass;
  return made;
}

}  // namespace trophodyn

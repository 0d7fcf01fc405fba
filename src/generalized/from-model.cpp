#include "generalized/from-model.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"

namespace trophodyn {
namespace {

// A flow of biomass, and its derivative in the logarithm of the species' own biomass.
struct Process {
  double flow = 0;
  double response = 0;

  void add(double amount, double exponent) {
    flow += amount;
    response += amount * exponent;
  }
  double exponent() const { return flow > 0 ? response / flow : 1; }
};

// Until divide_into_shares(), the links and rivalries of `model` hold flows.
struct Budget {
  explicit Budget(int size) : production(size), mortality(size) { model.species.resize(size); }

  GeneralizedModel model;
  std::vector<Process> production;
  std::vector<Process> mortality;
};

Process process(const ValueAndSlope& per_biomass, double biomass) {
  return {per_biomass.value * biomass, (per_biomass.value + per_biomass.slope * biomass) * biomass};
}

// Net production that is 0 or less has no exponent. Its crowding is then counted as quadratic
// mortality, and whatever is still negative as mortality too.
void make_production_positive(Process& production, Process& mortality) {
  const double crowding = std::abs(production.flow - production.response);
  if (production.flow > 1e-9 * crowding) return;
  production.add(crowding, 2);
  mortality.add(crowding, 2);
  if (production.flow > 1e-9 * crowding) return;
  mortality.flow -= production.flow;
  mortality.response -= production.response;
  production = Process();
}

Budget budget_of(const FlowModel& model, const Vector& biomass) {
  const Flows flows = flows_at(model, biomass);
  Budget budget(model.size);
  for (int i = 0; i < model.size; ++i) {
    budget.production[i] = process(production_rate(model, i, biomass[i]), biomass[i]);
    budget.mortality[i] = process(mortality_rate(model, i, biomass[i]), biomass[i]);
    make_production_positive(budget.production[i], budget.mortality[i]);
    budget.model.species[i].feeding = flows.food_elasticity[i];
    budget.model.species[i].consumer = flows.consumer_elasticity[i];
  }
  for (std::size_t l = 0; l < model.resource.size(); ++l) {
    budget.model.links.push_back({model.resource[l], model.consumer[l], flows.diet_share[l],
                                  flows.gain[l], flows.loss[l], model.hill[model.consumer[l]]});
  }
  for (std::size_t k = 0; k < model.affected.size(); ++k) {
    budget.model.rivalries.push_back(
        {model.affected[k], model.competitor[k], flows.competition[k]});
  }
  return budget;
}

// Every positive effect is a link, which costs its resource nothing unless the reverse effect is
// negative. The other negative effects are competition.
Budget budget_of(const LotkaVolterra& model, const Vector& biomass) {
  require(!model.replicator, "A replicator model has no flows. Use its Lotka-Volterra form.");
  const int size = model.a.rows;
  Budget budget(size);
  for (int i = 0; i < size; ++i) {
    const auto add_own = [&](double flow, double exponent) {
      (flow > 0 ? budget.production : budget.mortality)[i].add(std::abs(flow), exponent);
    };
    add_own(model.r[i] * biomass[i], 1);
    add_own(model.a(i, i) * biomass[i] * biomass[i], 2);
    double food = 0;
    for (int j = 0; j < size; ++j) food += j == i ? 0 : std::max(model.a(i, j), 0.0) * biomass[j];
    for (int j = 0; j < size; ++j) {
      const double effect = model.a(i, j) * biomass[j];
      if (j == i) continue;
      if (effect > 0) {
        const double loss = std::max(-model.a(j, i), 0.0) * biomass[i] * biomass[j];
        budget.model.links.push_back({j, i, effect / food, effect * biomass[i], loss});
      } else if (effect < 0 && model.a(j, i) <= 0) {
        budget.model.rivalries.push_back({i, j, -effect * biomass[i]});
      }
    }
  }
  return budget;
}

GeneralizedModel divide_into_shares(Budget budget, const Vector& biomass) {
  GeneralizedModel& model = budget.model;
  const std::size_t size = model.species.size();
  Vector eats(size), eaten(size), contested(size), through(size);
  for (const GeneralizedLink& link : model.links) {
    eats[link.consumer] += link.gain;
    eaten[link.resource] += link.loss;
  }
  for (const GeneralizedRivalry& rivalry : model.rivalries) {
    contested[rivalry.species] += std::abs(rivalry.share);
  }
  for (std::size_t i = 0; i < size; ++i) {
    Process& production = budget.production[i];
    Process& mortality = budget.mortality[i];
    if (production.flow + eats[i] == 0) {
      // Without gains there is no turnover. Births and deaths that cancel give it one.
      const double flow = contested[i] > 0 ? contested[i] : biomass[i];
      production.add(flow, 1);
      mortality.add(flow, 1);
    }
    through[i] = production.flow + eats[i];
    GeneralizedSpecies& species = model.species[i];
    species.turnover = through[i] / biomass[i];
    species.production_share = production.flow / through[i];
    species.mortality_share = mortality.flow / through[i];
    species.predation_share = eaten[i] / through[i];
    species.production = production.exponent();
    species.mortality = mortality.exponent();
  }
  for (GeneralizedLink& link : model.links) {
    if (link.gain > 0) link.gain /= eats[link.consumer];
    if (link.loss > 0) link.loss /= eaten[link.resource];
  }
  for (GeneralizedRivalry& rivalry : model.rivalries) rivalry.share /= through[rivalry.species];
  return std::move(model);
}

}  // namespace

GeneralizedModel generalise(const Model& model, const Vector& biomass) {
  const std::vector<int> present = present_species(biomass);
  const Vector state = select(biomass, present);
  Budget budget = model.flow() ? budget_of(restrict_to(*model.flow(), present), state)
                               : budget_of(restrict_to(*model.lotka_volterra(), present), state);
  for (int i = 0; i < static_cast<int>(present.size()); ++i) {
    if (!model.is_constant(present[i])) budget.model.main.push_back(i);
  }
  require(!budget.model.main.empty(), "No species that can vary is present at this state.");
  return divide_into_shares(std::move(budget), state);
}

}  // namespace trophodyn

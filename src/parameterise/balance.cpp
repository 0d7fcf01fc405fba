#include "parameterise/balance.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/interrupt.h"
#include "core/vector.h"
#include "core/web.h"
#include "model/model.h"
#include "parameterise/diet.h"
#include "parameterise/flow-model.h"
#include "parameterise/repair.h"
#include "web/graph.h"

namespace trophodyn {
namespace {

constexpr double kNaiveShare = 0.4;

template <class Predicate>
bool blame(Balance& result, BalanceFault fault, int size, Predicate at_fault) {
  for (int i = 0; i < size; ++i) {
    if (at_fault(i)) result.culprits.push_back(i);
  }
  if (!result.culprits.empty()) result.fault = fault;
  return !result.culprits.empty();
}

Vector offers(const Web& web, const BalanceSettings& settings) {
  Vector offer;
  offer.reserve(web.links.size());
  for (const Link& link : web.links) {
    const double hill = settings.hill[link.consumer];
    const double amount = settings.biomass[link.resource];
    offer.push_back(link.weight * (hill == 1 ? amount : std::pow(amount, hill)));
  }
  return offer;
}

// False, with the fault in `result`, if the web's shape allows no steady state.
bool check_shape(const Web& web, Balance& result) {
  std::vector<bool> linked(web.size, false);
  for (const Link& link : web.links) linked[link.resource] = linked[link.consumer] = true;
  const std::vector<int> depth = basal_distance(web);
  for (const int distance : depth) result.basal.push_back(distance == 0);
  return !blame(result, BalanceFault::isolated, web.size, [&](int i) { return !linked[i]; }) &&
         !blame(result, BalanceFault::unreachable, web.size, [&](int i) { return depth[i] < 0; });
}

// What each consumer assimilates. Raising one metabolism raises the feeding of all below it, so
// bounding their ratio takes a round for each level, and more in loops.
Vector assimilation(const DietMatrix& diet, const BalanceSettings& settings, const Vector& crowding,
                    Balance& result, const Interrupt& interrupt) {
  const int size = static_cast<int>(crowding.size());
  Vector demand(size), flow;
  const auto too_hungry = [&](int i) {
    const double most = settings.max_ratio * result.metabolism[i] * result.biomass[i];
    return !result.basal[i] && !(flow[i] <= most * (1 + 1e-13) && flow[i] < 1e300);
  };
  for (int round = 0; round < 1000 + size; ++round) {
    for (int i = 0; i < size; ++i) {
      demand[i] = result.biomass[i] * (result.metabolism[i] + crowding[i]);
    }
    flow = diet.solve(demand);
    if (settings.max_ratio == kInfinity) return flow;
    interrupt();
    bool raised = false;
    for (int i = 0; i < size; ++i) {
      if (!too_hungry(i)) continue;
      if (!(flow[i] < 1e300)) {
        blame(result, BalanceFault::ratio, size, [&](int k) { return k == i; });
        return flow;
      }
      const double other_losses = flow[i] / result.biomass[i] - result.metabolism[i];
      result.metabolism[i] = other_losses / (settings.max_ratio - 1);
      raised = true;
    }
    if (!raised) return flow;
  }
  for (int i = 0; i < size; ++i) result.metabolism[i] = demand[i] / result.biomass[i] - crowding[i];
  blame(result, BalanceFault::ratio, size, too_hungry);
  return flow;
}

Balance balance_at_biomass(const Web& web, const BalanceSettings& settings,
                           const Interrupt& interrupt) {
  Balance result;
  if (!check_shape(web, result)) return result;
  const Vector& biomass = result.biomass = settings.biomass;
  const bool naive = settings.method == BalanceMethod::naive;
  result.metabolism = settings.metabolism;
  result.saturation = settings.saturation;

  DietMatrix diet(web, offers(web, settings), settings.efficiency);
  result.damping.assign(web.links.size(), 1);
  std::vector<int> looping = naive ? std::vector<int>() : diet.loops_reaching(kLargestRadius);
  if (!looping.empty() && !settings.damp_loops) {
    std::sort(looping.begin(), looping.end());
    result.culprits = looping;
    result.fault = BalanceFault::loops;
    return result;
  }
  if (!looping.empty()) result.damping = diet.damp_loops(interrupt);
  result.food = diet.food();

  Vector crowding(web.size, 0), flow(web.size);
  for (const Competitor& pair : settings.competition) {
    crowding[pair.affected] += pair.strength * biomass[pair.competitor];
  }
  for (int i = 0; i < web.size; ++i) {
    if (!result.basal[i]) crowding[i] += settings.self_limitation[i] * biomass[i];
    flow[i] = biomass[i] * result.metabolism[i] / kNaiveShare;
  }
  if (!naive) flow = assimilation(diet, settings, crowding, result, interrupt);
  if (result.fault != BalanceFault::none) return result;

  result.predation.assign(web.size, 0);
  for (std::size_t l = 0; l < web.links.size(); ++l) {
    const Link& link = web.links[l];
    result.predation[link.resource] +=
        diet.entry(static_cast<int>(l)) * flow[link.consumer] / biomass[link.resource];
  }
  for (int i = 0; i < web.size; ++i) {
    const double losses = result.predation[i] + crowding[i];
    if (result.basal[i]) {
      const double growth = losses / (1 - settings.basal_fill[i]);
      result.net_growth.push_back(growth);
      result.feeding.push_back(growth + result.metabolism[i]);
      result.limitation.push_back(growth * settings.basal_fill[i] / biomass[i]);
    } else {
      result.feeding.push_back(flow[i] / biomass[i]);
      result.net_growth.push_back(naive ? losses - result.feeding[i] : -result.metabolism[i]);
      result.limitation.push_back(settings.self_limitation[i]);
    }
  }
  blame(result, BalanceFault::overflow, web.size, [&](int i) {
    const double attack = result.basal[i] ? 1 : result.feeding[i] / result.food[i];
    return !std::isnormal(attack) || !std::isnormal(result.feeding[i]) ||
           !std::isfinite(result.limitation[i]);
  });
  return result;
}

Balance repair(const Web& web, BalanceSettings settings, const Interrupt& interrupt) {
  const Vector basal_fill = std::exchange(settings.basal_fill, Vector(web.size, 0));
  Balance reference = balance_at_biomass(web, settings, interrupt);
  const auto starved = [&](int i) { return settings.max_feeding[i] <= settings.metabolism[i]; };
  if (reference.fault != BalanceFault::none ||
      blame(reference, BalanceFault::ceiling, web.size, starved)) {
    return reference;
  }
  settings.biomass = repaired_biomass(web, settings, reference, interrupt);
  settings.basal_fill = basal_fill;
  return balance_at_biomass(web, settings, interrupt);
}

}  // namespace

Balance balance(const Web& web, const BalanceSettings& settings, const Interrupt& interrupt) {
  if (settings.method == BalanceMethod::repair) {
    require(!settings.max_feeding.empty(), "The repair needs a ceiling for each species.");
    return repair(web, settings, interrupt);
  }
  Balance result = balance_at_biomass(web, settings, interrupt);
  if (result.fault != BalanceFault::none || settings.max_feeding.empty()) return result;
  for (int i = 0; i < web.size; ++i) {
    if (result.basal[i] || settings.max_feeding[i] == kInfinity) continue;
    result.saturation[i] = result.feeding[i] / settings.max_feeding[i];
  }
  blame(result, BalanceFault::ceiling, web.size, [&](int i) { return result.saturation[i] >= 1; });
  return result;
}

std::vector<int> infeasible_consumers(const Balance& rates) {
  std::vector<int> found;
  for (std::size_t i = 0; i < rates.basal.size(); ++i) {
    if (!rates.basal[i] && rates.net_growth[i] >= 0) found.push_back(static_cast<int>(i));
  }
  return found;
}

Model balanced_model(const Web& web, const BalanceSettings& settings, const Balance& rates) {
  Model model = flow_model(web, settings.competition);
  Vector &growth = model["growth"], &crowding = model["crowding"], &mortality = model["mortality"];
  Vector &limitation = model["self_limitation"], &hill = model["hill"], &intake = model["intake"];
  Vector &handling = model["handling"], &half_saturation = model["half_saturation"];
  for (int i = 0; i < web.size; ++i) {
    if (rates.basal[i]) {
      growth[i] = rates.net_growth[i];
      crowding[i] = rates.limitation[i];
      continue;
    }
    growth[i] = std::max(0.0, rates.net_growth[i]);
    const double losses = std::max(0.0, -rates.net_growth[i]);
    const double regulated = settings.self_regulation.empty() ? 0 : settings.self_regulation[i];
    mortality[i] = (1 - regulated) * losses;
    limitation[i] = rates.limitation[i] + regulated * losses / rates.biomass[i];
    hill[i] = settings.hill[i];
    const double saturation = rates.saturation[i];
    if (saturation > 0) {
      handling[i] = 1;
      half_saturation[i] = rates.food[i] * (1 - saturation) / saturation;
    }
    intake[i] = rates.feeding[i] / (saturation > 0 ? saturation : rates.food[i]);
  }
  Vector &preference = model["preference"], &loss = model["loss"];
  for (std::size_t l = 0; l < web.links.size(); ++l) {
    preference[l] = web.links[l].weight * rates.damping[l];
    loss[l] = 1 / settings.efficiency[l];
  }
  model.equilibrium = rates.biomass;
  return model;
}

void require_balanced(const Balance& rates) {
  require(rates.fault != BalanceFault::isolated, "The web has species with no link.");
  require(rates.fault != BalanceFault::unreachable, kUnreachable);
  require(rates.fault != BalanceFault::loops, "The web's loops eat more than they can supply.");
  require(rates.fault != BalanceFault::overflow, "The web's rates overflow.");
  require(rates.fault != BalanceFault::ratio,
          "No metabolic rates keep feeding within `max_ratio`.");
  require(rates.fault != BalanceFault::ceiling, "`max_feeding` is too low for some species.");
}

Model parameterise(const Web& web, const BalanceSettings& settings, const Interrupt& interrupt) {
  const Balance rates = balance(web, settings, interrupt);
  require_balanced(rates);
  return balanced_model(web, settings, rates);
}

}  // namespace trophodyn

#include "parameterise/repair.h"

#include <algorithm>
#include <cstddef>
#include <vector>

#include "core/interrupt.h"
#include "core/vector.h"
#include "core/web.h"
#include "parameterise/balance.h"
#include "web/graph.h"

namespace trophodyn {
namespace {

// A consumer's pressure is its feeding flow over its food, so that its prey's mortality is linear
// in it. This gives the share of its pressure that each consumer keeps: all are scaled down
// together, and those of the prey that reaches its ceiling first are held there.
Vector kept_shares(const Web& web, const BalanceSettings& settings, const Vector& load,
                   const Interrupt& interrupt) {
  Vector share(web.size, 1), held(web.size), free(web.size);
  std::vector<bool> fixed(web.size, false);
  while (true) {
    interrupt();
    std::fill(held.begin(), held.end(), 0.0);
    std::fill(free.begin(), free.end(), 0.0);
    for (std::size_t l = 0; l < load.size(); ++l) {
      const Link& link = web.links[l];
      (fixed[link.consumer] ? held : free)[link.resource] += share[link.consumer] * load[l];
    }
    int tightest = -1;
    double least = 1;
    for (int i = 0; i < web.size; ++i) {
      const double room = settings.max_feeding[i] - settings.metabolism[i] - held[i];
      if (free[i] > 0 && room / free[i] < least) {
        least = room / free[i];
        tightest = i;
      }
    }
    if (tightest < 0) return share;
    for (const Link& link : web.links) {
      if (link.resource != tightest || fixed[link.consumer]) continue;
      fixed[link.consumer] = true;
      share[link.consumer] = least;
    }
  }
}

}  // namespace

Vector repaired_biomass(const Web& web, const BalanceSettings& settings, const Balance& reference,
                        const Interrupt& interrupt) {
  const auto pressure = [&](int j) {
    return reference.feeding[j] * settings.biomass[j] / reference.food[j];
  };
  Vector load;
  for (std::size_t l = 0; l < web.links.size(); ++l) {
    load.push_back(web.links[l].weight * pressure(web.links[l].consumer) / settings.efficiency[l]);
  }
  const Vector share = kept_shares(web, settings, load, interrupt);
  Vector biomass = settings.biomass;
  if (*std::min_element(share.begin(), share.end()) == 1) return biomass;

  Vector feeding = settings.metabolism;
  for (std::size_t l = 0; l < load.size(); ++l) {
    feeding[web.links[l].resource] += share[web.links[l].consumer] * load[l];
  }
  const LinkGroups diets = links_by_consumer(web);
  const std::vector<std::vector<int>> top_down = strong_components(web);
  for (auto level = top_down.rbegin(); level != top_down.rend(); ++level) {
    const int j = level->front();
    if (reference.basal[j]) continue;
    double food = 0;
    for (int k = diets.start[j]; k < diets.start[j + 1]; ++k) {
      food += web.links[diets.links[k]].weight * biomass[web.links[diets.links[k]].resource];
    }
    biomass[j] = share[j] * pressure(j) * food / feeding[j];
  }
  return biomass;
}

}  // namespace trophodyn

#include "balance/budget.h"

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"

namespace trophodyn {

std::vector<Passage> read_passages(const Settings& group, int size) {
  const std::vector<int> from = group.indices("from", size), pool = group.indices("pool", size);
  const Vector& amount = group.numbers("amount", static_cast<int>(from.size()));
  Settings::check(pool.size() == from.size(), "pool");
  std::vector<Passage> passages;
  passages.reserve(from.size());
  for (std::size_t k = 0; k < from.size(); ++k) passages.push_back({from[k], pool[k], amount[k]});
  return passages;
}

Budget::Budget(Web feeding) : web(std::move(feeding)), living(web.size, true) {
  import = egestion = respiration = death = caught = exported = accumulation = Vector(web.size);
}

Vector Budget::eats() const {
  Vector total(web.size);
  for (const Link& link : web.links) total[link.consumer] += link.weight;
  return total;
}

Vector Budget::eaten() const {
  Vector total(web.size);
  for (const Link& link : web.links) total[link.resource] += link.weight;
  return total;
}

Budget read_budget(const Settings& settings) {
  Budget budget(settings.web("web"));
  const int size = budget.web.size;
  budget.web.biomass = settings.numbers("biomass", size);
  const Vector& living = settings.numbers("living", size);
  for (int i = 0; i < size; ++i) budget.living[i] = living[i] != 0;
  const std::pair<const char*, Vector*> flows[] = {{"import", &budget.import},
                                                   {"egestion", &budget.egestion},
                                                   {"respiration", &budget.respiration},
                                                   {"death", &budget.death},
                                                   {"catch", &budget.caught},
                                                   {"export", &budget.exported},
                                                   {"accumulation", &budget.accumulation}};
  for (const auto& [name, values] : flows) {
    if (settings.has(name)) *values = settings.numbers(name, size);
  }
  if (settings.has("assimilated")) {
    budget.assimilated = settings.numbers("assimilated", static_cast<int>(budget.web.links.size()));
  }
  if (settings.has("returns")) budget.returns = read_passages(settings.group("returns"), size);
  if (settings.has("discards")) budget.discards = read_passages(settings.group("discards"), size);
  return budget;
}

Vector close_detritus(Budget& budget, const std::vector<Passage>& fates) {
  const int size = budget.web.size;
  Vector spare = budget.eaten();
  for (int i = 0; i < size; ++i) {
    const double taken = spare[i] + budget.caught[i] + budget.exported[i] + budget.accumulation[i];
    spare[i] = budget.living[i] ? 0 : budget.import[i] - taken;
  }
  for (const auto& [from, pool, amount] : budget.discards) spare[pool] += amount;
  std::vector<Passage> onward;
  budget.returns.clear();
  for (const auto& [from, pool, share] : fates) {
    if (!budget.living[from]) {
      onward.push_back({from, pool, share});
      continue;
    }
    budget.returns.push_back({from, pool, share * (budget.egestion[from] + budget.death[from])});
    spare[pool] += budget.returns.back().amount;
  }

  // Each round only adds to the surpluses, so they rise until they hold still.
  Vector surplus = spare, before;
  for (int round = 0; round < 100000 && surplus != before; ++round) {
    before = std::exchange(surplus, spare);
    for (const auto& [from, pool, share] : onward) {
      surplus[pool] += share * std::max(before[from], 0.0);
    }
  }
  for (const auto& [from, pool, share] : onward) {
    budget.returns.push_back({from, pool, share * std::max(surplus[from], 0.0)});
    budget.death[from] += budget.returns.back().amount;
  }
  Vector lacking(size);
  for (int i = 0; i < size; ++i) {
    if (budget.living[i]) continue;
    budget.exported[i] += std::max(surplus[i] - budget.death[i], 0.0);
    lacking[i] = surplus[i] != before[i] ? kInfinity : std::max(-surplus[i], 0.0);
  }
  return lacking;
}

}  // namespace trophodyn

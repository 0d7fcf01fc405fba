#include "seasonal/null-webs.h"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "core/random.h"

namespace trophodyn {
namespace {

using Diets = std::vector<std::vector<int>>;

Diets links_by_predator(const TwoLevelWeb& web) {
  Diets diets(web.predators);
  for (std::size_t link = 0; link < web.cells.size(); ++link) {
    diets[web.cells[link] / web.prey].push_back(static_cast<int>(link));
  }
  return diets;
}

std::vector<int> scatter(const TwoLevelWeb& web, bool keep_shared, Random& random) {
  std::vector<bool> taken(static_cast<std::size_t>(web.prey) * web.predators);
  std::vector<int> loose, empty;
  for (std::size_t link = 0; link < web.cells.size(); ++link) {
    if (keep_shared && web.shared[link]) {
      taken[web.cells[link]] = true;
    } else {
      loose.push_back(static_cast<int>(link));
    }
  }
  for (std::size_t cell = 0; cell < taken.size(); ++cell) {
    if (!taken[cell]) empty.push_back(static_cast<int>(cell));
  }
  random.sample(empty, static_cast<int>(loose.size()));
  std::vector<int> cells = web.cells;
  for (std::size_t k = 0; k < loose.size(); ++k) cells[loose[k]] = empty[k];
  return cells;
}

std::vector<int> redraw_diets(const TwoLevelWeb& web, Random& random) {
  std::vector<int> cells = web.cells, prey(web.prey);
  std::iota(prey.begin(), prey.end(), 0);
  const Diets diets = links_by_predator(web);
  for (int predator = 0; predator < web.predators; ++predator) {
    const std::vector<int>& links = diets[predator];
    random.sample(prey, static_cast<int>(links.size()));
    for (std::size_t k = 0; k < links.size(); ++k) cells[links[k]] = predator * web.prey + prey[k];
  }
  return cells;
}

// The curveball algorithm (Strona et al. 2014): two predators pool the prey that only one of them
// eats, and deal them out again.
std::vector<int> trade_prey(const TwoLevelWeb& web, Random& random) {
  std::vector<int> cells = web.cells, eaters(web.prey), pool, slots;
  if (web.predators < 2) return cells;
  const Diets diets = links_by_predator(web);
  const auto trades = static_cast<std::int64_t>(20.0 * web.predators * std::log(web.predators));
  for (std::int64_t trade = 0; trade < trades; ++trade) {
    const int first = random.below(web.predators);
    const int second = (first + 1 + random.below(web.predators - 1)) % web.predators;
    const auto each_link = [&](const auto& visit) {
      for (const int predator : {first, second}) {
        for (const int link : diets[predator]) visit(link, cells[link] - predator * web.prey);
      }
    };
    pool.clear();
    slots.clear();
    each_link([&](int /*link*/, int prey) { ++eaters[prey]; });
    each_link([&](int link, int prey) {
      if (eaters[prey] == 1) {
        pool.push_back(prey);
        slots.push_back(link);
      }
      eaters[prey] = 0;
    });
    random.sample(pool, static_cast<int>(pool.size()));
    for (std::size_t k = 0; k < pool.size(); ++k) {
      cells[slots[k]] += pool[k] - cells[slots[k]] % web.prey;
    }
  }
  return cells;
}

}  // namespace

std::vector<int> draw_null_web(const TwoLevelWeb& web, NullModel null, Random& random) {
  if (null == NullModel::predator_degrees) return redraw_diets(web, random);
  if (null == NullModel::both_degrees) return trade_prey(web, random);
  return scatter(web, null == NullModel::shared_links, random);
}

}  // namespace trophodyn

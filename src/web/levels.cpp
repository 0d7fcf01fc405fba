#include "web/levels.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/linear.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "core/web.h"
#include "web/graph.h"

namespace trophodyn {
namespace {

std::vector<std::vector<int>> components_upwards(const Web& web) {
  std::vector<std::vector<int>> components = strong_components(web);
  std::reverse(components.begin(), components.end());
  return components;
}

Vector mean_levels(const Web& web, bool weighted) {
  const std::vector<int> distance = basal_distance(web);
  const LinkGroups diets = links_by_consumer(web);
  Vector levels(web.size, kMissing), solution;
  std::vector<int> position(web.size, -1);
  for (const std::vector<int>& members : components_upwards(web)) {
    if (distance[members[0]] == 0) levels[members[0]] = 1;
    if (distance[members[0]] <= 0) continue;
    const int count = static_cast<int>(members.size());
    for (int i = 0; i < count; ++i) position[members[i]] = i;
    // Row i is sum over resources k of share * (level i - level k) = 1. A self-link cancels.
    Matrix system(count, count);
    solution.assign(count, 1);
    for (int i = 0; i < count; ++i) {
      const auto for_each_resource = [&](const auto& visit) {
        for (int k = diets.start[members[i]]; k < diets.start[members[i] + 1]; ++k) {
          const Link& link = web.links[diets.links[k]];
          if (distance[link.resource] >= 0) visit(link.resource, weighted ? link.weight : 1.0);
        }
      };
      double total = 0;
      for_each_resource([&](int, double weight) { total += weight; });
      for_each_resource([&](int resource, double weight) {
        if (resource == members[i]) return;
        const double share = weight / total;
        system(i, i) += share;
        if (position[resource] >= 0) {
          system(i, position[resource]) -= share;
        } else {
          solution[i] += share * levels[resource];
        }
      });
    }
    if (count == 1) {
      solution[0] /= system(0, 0);
    } else {
      DenseLu(system).solve(solution.data());
    }
    for (int i = 0; i < count; ++i) {
      levels[members[i]] = solution[i];
      position[members[i]] = -1;
    }
  }
  return levels;
}

}  // namespace

Vector trophic_levels(const Web& web) { return mean_levels(web, false); }
Vector weighted_trophic_levels(const Web& web) { return mean_levels(web, true); }

Vector longest_chain_levels(const Web& web) {
  const std::vector<int> distance = basal_distance(web);
  const LinkGroups diets = links_by_consumer(web);
  Vector levels(web.size, kMissing);
  for (const std::vector<int>& members : components_upwards(web)) {
    const int species = members[0];
    if (members.size() > 1 || distance[species] < 0) continue;
    double below = 0;
    for (int k = diets.start[species]; k < diets.start[species + 1]; ++k) {
      const int resource = web.links[diets.links[k]].resource;
      if (resource == species) continue;
      if (std::isnan(levels[resource]) || levels[resource] > below) below = levels[resource];
    }
    levels[species] = below + 1;
  }
  return levels;
}

}  // namespace trophodyn

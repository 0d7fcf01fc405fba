#include "web/graph.h"

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

#include "core/web.h"

namespace trophodyn {
namespace {

LinkGroups group_links(const Web& web, int Link::*end) {
  LinkGroups groups{std::vector<int>(web.size + 1), std::vector<int>(web.links.size())};
  for (const Link& link : web.links) ++groups.start[link.*end + 1];
  std::partial_sum(groups.start.begin(), groups.start.end(), groups.start.begin());
  std::vector<int> next = groups.start;
  for (std::size_t l = 0; l < web.links.size(); ++l) {
    groups.links[next[web.links[l].*end]++] = static_cast<int>(l);
  }
  return groups;
}

}  // namespace

LinkGroups links_by_consumer(const Web& web) { return group_links(web, &Link::consumer); }
LinkGroups links_by_resource(const Web& web) { return group_links(web, &Link::resource); }

std::vector<int> basal_distance(const Web& web) {
  std::vector<int> distance(web.size, 0);
  for (const Link& link : web.links) distance[link.consumer] = -1;
  std::vector<int> queue;
  for (int i = 0; i < web.size; ++i) {
    if (distance[i] == 0) queue.push_back(i);
  }
  const LinkGroups eaten = links_by_resource(web);
  for (std::size_t head = 0; head < queue.size(); ++head) {
    const int prey = queue[head];
    for (int k = eaten.start[prey]; k < eaten.start[prey + 1]; ++k) {
      const int consumer = web.links[eaten.links[k]].consumer;
      if (distance[consumer] >= 0) continue;
      distance[consumer] = distance[prey] + 1;
      queue.push_back(consumer);
    }
  }
  return distance;
}

// Tarjan's algorithm with its own stack, since a long chain would overflow the call stack.
std::vector<std::vector<int>> strong_components(const Web& web) {
  const LinkGroups eaten = links_by_resource(web);
  const int finished = web.size;
  std::vector<int> order(web.size, -1), lowest(web.size), next = eaten.start, open, path;
  std::vector<std::vector<int>> components;
  int visited = 0;
  const auto enter = [&](int species) {
    order[species] = lowest[species] = visited++;
    open.push_back(species);
    path.push_back(species);
  };
  for (int root = 0; root < web.size; ++root) {
    if (order[root] < 0) enter(root);
    while (!path.empty()) {
      const int species = path.back();
      if (next[species] < eaten.start[species + 1]) {
        const int consumer = web.links[eaten.links[next[species]++]].consumer;
        if (order[consumer] < 0) {
          enter(consumer);
        } else {
          lowest[species] = std::min(lowest[species], order[consumer]);
        }
        continue;
      }
      path.pop_back();
      if (!path.empty()) lowest[path.back()] = std::min(lowest[path.back()], lowest[species]);
      if (lowest[species] != order[species]) continue;
      const auto first = std::find(open.rbegin(), open.rend(), species).base() - 1;
      components.emplace_back(first, open.end());
      open.erase(first, open.end());
      for (const int member : components.back()) order[member] = finished;
    }
  }
  return components;
}

}  // namespace trophodyn

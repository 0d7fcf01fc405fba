#include "web/loops.h"

#include <cstddef>
#include <vector>

#include "core/interrupt.h"
#include "core/web.h"
#include "web/graph.h"

namespace trophodyn {

std::vector<int> loop_groups(const Web& web) {
  std::vector<int> group(web.size);
  int count = 0;
  for (const std::vector<int>& members : strong_components(web)) {
    for (const int species : members) group[species] = count;
    ++count;
  }
  return group;
}

std::vector<int> cut_loops(const Web& web, const Interrupt& interrupt) {
  const std::vector<int> group = loop_groups(web);
  const LinkGroups eaten = links_by_resource(web);
  std::vector<int> cut, queue, reached_for(web.size, -1);
  // Earlier links are cut or lie on no loop, so only later ones can lead back to the resource.
  for (int l = 0; l < static_cast<int>(web.links.size()); ++l) {
    const Link& link = web.links[l];
    if (group[link.resource] != group[link.consumer]) continue;
    interrupt();
    queue.assign(1, link.consumer);
    reached_for[link.consumer] = l;
    for (std::size_t head = 0; head < queue.size() && reached_for[link.resource] != l; ++head) {
      for (int k = eaten.start[queue[head]]; k < eaten.start[queue[head] + 1]; ++k) {
        const int next = web.links[eaten.links[k]].consumer;
        if (eaten.links[k] < l || reached_for[next] == l || group[next] != group[link.consumer]) {
          continue;
        }
        reached_for[next] = l;
        queue.push_back(next);
      }
    }
    if (reached_for[link.resource] == l) cut.push_back(l);
  }
  return cut;
}

}  // namespace trophodyn

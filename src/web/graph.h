#pragma once

#include <vector>

#include "core/web.h"

namespace trophodyn {

// The links of species i are links[start[i]] ... links[start[i + 1] - 1], as indices into
// Web::links.
struct LinkGroups {
  std::vector<int> start;
  std::vector<int> links;
};

LinkGroups links_by_consumer(const Web& web);
LinkGroups links_by_resource(const Web& web);

// Fewest links from a species without resources; -1 where there is no such path.
std::vector<int> basal_distance(const Web& web);

// The strongly connected components, ordered so that consumers come before their resources.
std::vector<std::vector<int>> strong_components(const Web& web);

}  // namespace trophodyn

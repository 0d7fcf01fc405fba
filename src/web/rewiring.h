// Which resource a consumer takes in place of one that is gone. The answer depends only on which
// species are left, and not on the order in which the others went.
#pragma once

#include <vector>

#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"

namespace trophodyn {

class Rewiring {
 public:
  // The settings are from check_rewiring() in R. `mass` is by species, and may hold NaN.
  Rewiring(const Web& web, const Vector& mass, const Settings& settings);

  // The resource of each link of the web. A link keeps its own resource if that species is left.
  // Otherwise it takes the most similar species that is left and that the consumer does not eat
  // yet. If no species is similar enough, the link keeps its own resource.
  std::vector<int> resources(const std::vector<bool>& present) const;
  // Gives the links of `web` the resources that resources() chooses. Its first links must be those
  // of the web that the constructor was given.
  Web rewired(Web web, const std::vector<bool>& present) const;

 private:
  std::vector<int> resource_;
  std::vector<std::vector<int>> diets_;        // by consumer: its links
  std::vector<std::vector<int>> substitutes_;  // by resource, the most similar first
};

}  // namespace trophodyn

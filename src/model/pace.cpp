#include "model/pace.h"

#include <algorithm>
#include <vector>

#include "core/vector.h"
#include "core/web.h"
#include "model/kernel.h"
#include "model/model.h"

namespace trophodyn {

Vector fastest_growth(const Model& model, const Vector& biomass, const std::vector<int>& species,
                      double time) {
  constexpr double kRare = 1e-9;
  Kernel kernel(model);
  const std::vector<Link> links = model.outline().links;
  Vector fastest;
  for (const int i : species) {
    Vector rare = biomass, fed = biomass;
    rare[i] *= kRare;
    for (const Link& link : links) {
      if (link.consumer == i && link.resource != i) fed[link.resource] = 2 * biomass[link.resource];
    }
    const auto growth = [&](const Vector& state) { return kernel.growth(time, state)[i]; };
    // What arrives from outside is no growth of the population.
    fastest.push_back(model.is_open(i) ? 0 : std::max(growth(rare), growth(fed)));
  }
  return fastest;
}

}  // namespace trophodyn

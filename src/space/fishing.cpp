#include "space/fishing.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "core/matrix.h"
#include "core/settings.h"
#include "core/vector.h"
#include "space/landscape.h"

namespace trophodyn {

MovingFishery::MovingFishery(const Landscape& landscape)
    : landscape_(landscape),
      mobility_(landscape.fishing.number("mobility")),
      harvest_(landscape.fishing.matrix("harvest")),
      usual_(landscape.fishing.matrix("effort")),
      open_(landscape.fishing.matrix("open")),
      effort_(usual_),
      revenue_(usual_),
      totals_(usual_.rows) {
  const int species = landscape.model.species, patches = landscape.patches;
  Settings::check((harvest_.cols == 1 || harvest_.cols == patches) && usual_.cols == patches &&
                      open_.cols == patches && open_.rows == usual_.rows,
                  "fishing");
  const Settings& table = landscape.fishing.group("takes");
  const std::vector<int> fleet = table.indices("fleet", usual_.rows);
  const std::vector<int> from = table.indices("from", species), to = table.indices("to", species);
  const std::vector<int> row = table.indices("row", harvest_.rows);
  const int count = static_cast<int>(fleet.size());
  const Vector &share = table.numbers("share", count), &value = table.numbers("value", count);
  Settings::check(
      from.size() == fleet.size() && to.size() == fleet.size() && row.size() == fleet.size(),
      "fishing");
  for (int k = 0; k < count; ++k) {
    const double change = landscape.model.is_constant(to[k]) ? 0 : share[k];
    takes_.push_back({fleet[k], from[k], to[k], row[k], change, value[k]});
  }
  for (int patch = 0; patch < patches; ++patch) {
    for (int k = 0; k < usual_.rows; ++k) totals_[k] += usual_(k, patch);
  }
}

void MovingFishery::allocate(const double* state) {
  std::fill(revenue_.values.begin(), revenue_.values.end(), 0.0);
  for (int patch = 0; patch < landscape_.patches && mobility_ > 0; ++patch) {
    const double* const biomass = state + landscape_.first(patch);
    for (const Take& take : takes_) {
      revenue_(take.fleet, patch) +=
          take.value * harvest(take, patch) * std::max(biomass[take.from], 0.0);
    }
  }
  for (int k = 0; k < usual_.rows; ++k) {
    double best = 0, total = 0;
    for (int patch = 0; patch < landscape_.patches; ++patch) {
      if (open_(k, patch) * usual_(k, patch) > 0) best = std::max(best, revenue_(k, patch));
    }
    for (int patch = 0; patch < landscape_.patches; ++patch) {
      double& share = effort_(k, patch) = open_(k, patch) * usual_(k, patch);
      if (best > 0 && share > 0) share *= std::pow(revenue_(k, patch) / best, mobility_);
      total += share;
    }
    for (int patch = 0; patch < landscape_.patches && total > 0; ++patch) {
      effort_(k, patch) *= totals_[k] / total;
    }
  }
}

void MovingFishery::add_rates(int patch, const double* state, double* out) const {
  for (const Take& take : takes_)
    out[take.to] += further(take, patch) * std::max(state[take.from], 0.0);
}

void MovingFishery::add_catch(int patch, const double* state, double* out) const {
  for (const Take& take : takes_) {
    if (take.share < 0) out[take.from] -= further(take, patch) * std::max(state[take.from], 0.0);
  }
}

void MovingFishery::add_slopes(int patch, const double* state, Matrix& out) const {
  for (const Take& take : takes_) {
    out(take.to, take.from) += further(take, patch);
    const double by_revenue =
        attraction(take.fleet, patch) * take.share * harvest(take, patch) * state[take.from];
    for (std::size_t k = 0; k < takes_.size() && by_revenue != 0; ++k) {
      const Take& earner = takes_[k];
      if (earner.fleet != take.fleet) continue;
      out(take.to, earner.from) += by_revenue * earner.value * harvest(earner, patch);
    }
  }
}

std::vector<MovingFishery::Coupling> MovingFishery::couplings(const double* state) const {
  if (mobility_ == 0) return {};
  std::vector<Coupling> all(usual_.rows, {Vector(landscape_.size()), Vector(landscape_.size())});
  for (int patch = 0; patch < landscape_.patches; ++patch) {
    const std::size_t at = landscape_.first(patch);
    for (const Take& take : takes_) {
      const int k = take.fleet;
      if (totals_[k] == 0) continue;
      const double rate = harvest(take, patch);
      all[k].effect[at + take.to] -=
          effort_(k, patch) / totals_[k] * take.share * rate * state[at + take.from];
      all[k].cause[at + take.from] += attraction(k, patch) * take.value * rate;
    }
  }
  return all;
}

}  // namespace trophodyn

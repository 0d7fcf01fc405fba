#include "generalized/model.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

#include "core/error.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "core/web.h"
#include "web/graph.h"

namespace trophodyn {
namespace {

// Egestion has the elasticities of the feeding that it comes from. `place` is each species' row.
void add_returns(const GeneralizedModel& model, const std::vector<int>& place, Matrix& result) {
  std::vector<std::vector<const GeneralizedReturn*>> from(model.species.size());
  for (const GeneralizedReturn& back : model.returns) {
    const int row = place[back.pool], column = place[back.species];
    if (row < 0) continue;
    from[back.species].push_back(&back);
    if (column < 0) continue;
    const GeneralizedSpecies& source = model.species[back.species];
    result(row, column) +=
        back.feeding * source.consumer + back.mortality * source.mortality + back.removal;
  }
  for (const GeneralizedLink& link : model.links) {
    if (place[link.resource] < 0) continue;
    const double elasticity = model.species[link.consumer].feeding * link.diet * link.switching;
    for (const GeneralizedReturn* back : from[link.consumer]) {
      result(place[back->pool], place[link.resource]) += back->feeding * elasticity;
    }
  }
}

// By species: is it eaten only within its own loop, so that predation takes nothing out of that?
std::vector<bool> in_top_loop(Web web) {
  const auto is_idle = [](const Link& link) { return link.weight <= 0; };
  web.links.erase(std::remove_if(web.links.begin(), web.links.end(), is_idle), web.links.end());
  const std::vector<std::vector<int>> loops = strong_components(web);
  std::vector<std::size_t> loop_of(web.size);
  for (std::size_t k = 0; k < loops.size(); ++k) {
    for (const int i : loops[k]) loop_of[i] = k;
  }
  std::vector<bool> drained(loops.size()), top(web.size);
  for (const Link& link : web.links) {
    if (loop_of[link.resource] != loop_of[link.consumer]) drained[loop_of[link.resource]] = true;
  }
  for (int i = 0; i < web.size; ++i) top[i] = !drained[loop_of[i]];
  return top;
}

}  // namespace

GeneralizedModel generalise(const Web& web, const Vector& turnover, double loop_mortality) {
  require(static_cast<int>(turnover.size()) == web.size, "Every species needs a turnover.");
  Vector eats(web.size), eaten(web.size), consumers(web.size);
  for (const Link& link : web.links) {
    eats[link.consumer] += link.weight;
    eaten[link.resource] += link.weight;
    if (link.weight > 0) ++consumers[link.resource];
  }
  const std::vector<bool> top = in_top_loop(web);
  GeneralizedModel model;
  model.species.resize(web.size);
  for (int i = 0; i < web.size; ++i) {
    GeneralizedSpecies& species = model.species[i];
    species.turnover = turnover[i];
    species.production_share = eats[i] > 0 ? 0 : 1;
    if (top[i]) {
      const bool even = consumers[i] == 0 || std::isnan(loop_mortality);
      species.mortality_share = even ? 1 / (consumers[i] + 1) : loop_mortality;
    }
    species.predation_share = 1 - species.mortality_share;
  }
  model.links.reserve(web.links.size());
  for (const Link& link : web.links) {
    if (link.weight <= 0) continue;
    const double diet = link.weight / eats[link.consumer];
    const double loss = link.weight / eaten[link.resource];
    model.links.push_back({link.resource, link.consumer, diet, diet, loss});
  }
  model.main.resize(web.size);
  std::iota(model.main.begin(), model.main.end(), 0);
  return model;
}

// The flow along a link has the elasticity c in its resource, psi in its consumer, and
// (F - 1) gamma c in each of that consumer's resources. The last is the same for all of a
// consumer's links, so it multiplies the consumer's whole column of `taken`.
Matrix jacobian(const GeneralizedModel& model) {
  const int size = static_cast<int>(model.main.size());
  const int all = static_cast<int>(model.species.size());
  std::vector<int> place(all, -1);
  for (int i = 0; i < size; ++i) place[model.main[i]] = i;

  Matrix result(size, size);
  Matrix taken(size, all);
  for (const GeneralizedLink& link : model.links) {
    const int resource = place[link.resource];
    const int consumer = place[link.consumer];
    if (resource < 0) continue;
    const double loss = model.species[link.resource].predation_share * link.loss;
    taken(resource, link.consumer) = loss;
    result(resource, resource) -= loss * link.switching;
    if (consumer < 0) continue;
    const GeneralizedSpecies& eater = model.species[link.consumer];
    result(consumer, resource) += eater.feeding_share() * link.switching *
                                  (link.gain - link.diet + eater.feeding * link.diet);
  }
  const auto add_losses = [&](int column, int consumer, double elasticity) {
    for (int i = 0; i < size; ++i) result(i, column) -= elasticity * taken(i, consumer);
  };
  for (const GeneralizedLink& link : model.links) {
    const double saturation = model.species[link.consumer].feeding - 1;
    if (place[link.resource] < 0 || saturation == 0) continue;
    add_losses(place[link.resource], link.consumer, saturation * link.diet * link.switching);
  }
  for (const GeneralizedRivalry& rivalry : model.rivalries) {
    const int i = place[rivalry.species];
    if (i < 0) continue;
    result(i, i) -= rivalry.share;
    if (place[rivalry.rival] >= 0) result(i, place[rivalry.rival]) -= rivalry.share;
  }
  if (!model.returns.empty()) add_returns(model, place, result);
  for (const auto& [species, cause, elasticity] : model.effects) {
    if (place[species] >= 0 && place[cause] >= 0)
      result(place[species], place[cause]) += elasticity;
  }
  for (int i = 0; i < size; ++i) {
    const GeneralizedSpecies& species = model.species[model.main[i]];
    add_losses(i, model.main[i], species.consumer);
    result(i, i) += species.production_share * species.production +
                    species.feeding_share() * species.consumer -
                    species.mortality_share * species.mortality - species.removal_share;
  }
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) result(i, j) *= model.species[model.main[i]].turnover;
  }
  return result;
}

}  // namespace trophodyn

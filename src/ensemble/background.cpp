#include "ensemble/background.h"

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/matrix.h"
#include "core/web.h"
#include "generalized/model.h"

namespace trophodyn {
namespace {

// The links on one side of a species, to its resources or to its consumers.
struct Neighbours {
  int own = 0;
  int background = 0;

  bool only_background() const { return own == 0 && background > 0; }
  bool even(double pressure) const {
    return background > 0 && (own == 0 || (1 - pressure * background) / own < pressure);
  }
  double own_share(double share, double pressure) const {
    return even(pressure) ? 1.0 / (own + background) : share * (1 - pressure * background);
  }
  double background_share(double pressure) const {
    return even(pressure) ? 1.0 / (own + background) : pressure;
  }
};

}  // namespace

Background::Background(Web web, const std::vector<std::string>& names, double pressure)
    : web_(std::move(web)), pressure_(pressure) {
  require(static_cast<int>(names.size()) == web_.size, "The `background` is damaged.");
  for (int i = 0; i < web_.size; ++i) index_[names[i]] = i;
}

std::vector<int> Background::places(const std::vector<std::string>& names) const {
  std::vector<int> place(web_.size, -1);
  int count = 0;
  for (const std::string& name : names) {
    const auto found = index_.find(name);
    if (found == index_.end()) throw Error("The `background` has no species \"" + name + "\".");
    require(place[found->second] < 0, "The recipe is damaged: it repeats a species.");
    place[found->second] = count++;
  }
  for (int& position : place) {
    if (position < 0) position = count++;
  }
  return place;
}

GeneralizedModel Background::surround(GeneralizedModel model,
                                      const std::vector<std::string>& names) const {
  require(names.size() == model.species.size(),
          "A `background` needs a recipe that names its species, such as allometric_recipe().");
  const std::vector<int> place = places(names);
  const int main = static_cast<int>(names.size());
  const std::size_t own_links = model.links.size();
  model.species.resize(web_.size);

  std::vector<Neighbours> eats(web_.size), eaten(web_.size);
  Matrix linked(main, main);
  for (const GeneralizedLink& link : model.links) {
    ++eats[link.consumer].own;
    ++eaten[link.resource].own;
    linked(link.resource, link.consumer) = 1;
  }
  for (const Link& link : web_.links) {
    const int resource = place[link.resource], consumer = place[link.consumer];
    if (resource < main && consumer < main && linked(resource, consumer) != 0) continue;
    ++eats[consumer].background;
    ++eaten[resource].background;
    model.links.push_back({resource, consumer, 0, 0, 0});
  }

  for (std::size_t l = 0; l < model.links.size(); ++l) {
    GeneralizedLink& link = model.links[l];
    const auto share = [&](const Neighbours& side, double alone) {
      return l < own_links ? side.own_share(alone, pressure_) : side.background_share(pressure_);
    };
    link.gain = link.diet = share(eats[link.consumer], link.diet);
    link.loss = share(eaten[link.resource], link.loss);
  }
  for (int i = 0; i < main; ++i) {
    GeneralizedSpecies& species = model.species[i];
    if (eats[i].only_background()) species.production_share = 1 - pressure_;
    if (eaten[i].only_background()) {
      species.predation_share = pressure_;
      species.mortality_share = 1 - pressure_;
    }
  }
  return model;
}

}  // namespace trophodyn

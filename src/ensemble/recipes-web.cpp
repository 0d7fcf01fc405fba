// Webs from a size and a rule: the niche, cascade, random, mass and rank models.
#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "core/column.h"
#include "core/error.h"
#include "core/interrupt.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"
#include "ensemble/recipe.h"
#include "web/generators.h"
#include "web/graph.h"
#include "web/random-interactions.h"

namespace trophodyn {
namespace {

std::vector<Column> interaction_columns(const Settings& settings) {
  if (!settings.has("interactions")) return {};
  return {{"interactions", Column::count}};
}

Member with_interactions(Web web, const Settings& settings, Random& random) {
  draw_interactions(web, settings, random);
  Member member;
  if (settings.has("interactions")) member.values = {static_cast<double>(web.interactions.size())};
  member.web = std::move(web);
  return member;
}

template <Generator generator>
class GeneratedRecipe : public Recipe {
 public:
  explicit GeneratedRecipe(const Settings& settings) : settings_(settings), request_(settings) {}

  std::vector<Column> columns() const override { return interaction_columns(settings_); }

  Member draw(Random& random, const Interrupt& interrupt) const override {
    return with_interactions(generate_web(generator, request_, random, interrupt), settings_,
                             random);
  }

 private:
  Settings settings_;
  WebRequest request_;
};

// Schneider et al. (2016): a consumer eats the species whose masses are near its best prey's.
class MassRecipe : public Recipe {
 public:
  explicit MassRecipe(const Settings& settings)
      : settings_(settings),
        producers_(settings.count("producers", 1)),
        size_(producers_ + settings.count("consumers", 1)),
        ratio_(settings.number("best_ratio")),
        width_(settings.number("narrowness")),
        threshold_(settings.number("threshold")),
        herbivores_(settings.number("herbivores")) {}

  std::vector<Column> columns() const override { return interaction_columns(settings_); }

  Member draw(Random& random, const Interrupt& interrupt) const override {
    const int attempts = attempt_limit(size_);
    for (int attempt = 0; attempt < attempts; ++attempt) {
      Web web;
      web.size = size_;
      web.mass = draw_masses("producer_mass", producers_, random);
      for (const double mass : draw_masses("consumer_mass", size_ - producers_, random))
        web.mass.push_back(mass);
      if (link_species(web, random)) return with_interactions(std::move(web), settings_, random);
      interrupt();
    }
    throw Error("In none of " + std::to_string(attempts) +
                " draws was every consumer fed and every producer eaten. Give more `consumers`, or "
                "ranges of mass that suit `best_ratio`.");
  }

 private:
  Vector draw_masses(const char* name, int count, Random& random) const {
    const Vector range = logarithms(settings_.numbers(name, 2));
    Vector masses(count);
    for (double& mass : masses) mass = std::exp(random.uniform(range[0], range[1]));
    std::sort(masses.begin(), masses.end());
    return masses;
  }

  // False if some consumer has no chain of food from a producer, or some producer is not eaten.
  bool link_species(Web& web, Random& random) const {
    const double largest_herbivore = ratio_ * settings_.numbers("producer_mass", 2)[1];
    std::vector<bool> is_linked(size_);
    for (int j = producers_; j < size_; ++j) {
      const bool is_herbivore = random.bernoulli(herbivores_) && web.mass[j] < largest_herbivore;
      for (int i = 0; i < (is_herbivore ? producers_ : size_); ++i) {
        const double x = web.mass[j] / (ratio_ * web.mass[i]);
        const double success = std::pow(x * std::exp(1 - x), width_);
        if (!(success >= threshold_)) continue;
        web.links.push_back({i, j, success});
        is_linked[j] = true;
        if (i < producers_) is_linked[i] = true;
      }
    }
    if (std::count(is_linked.begin(), is_linked.end(), false) > 0) return false;
    const std::vector<int> depth = basal_distance(web);
    return std::count(depth.begin(), depth.end(), -1) == 0;
  }

  Settings settings_;
  int producers_, size_;
  double ratio_, width_, threshold_, herbivores_;
};

class RankRecipe : public Recipe {
 public:
  explicit RankRecipe(const Settings& settings)
      : size_(settings.count("size", 2)),
        upper_(settings.count("upper", 1)),
        lower_(settings.count("lower", 1)) {}

  Member draw(Random& /*random*/, const Interrupt& /*interrupt*/) const override {
    Member member;
    Web& web = member.web.emplace();
    web.size = size_;
    for (int rank = 0; rank < size_; ++rank) {
      for (int prey = std::max(rank - lower_, 0); prey <= rank - upper_; ++prey) {
        web.links.push_back({prey, rank});
      }
      member.turnover.push_back(std::pow(0.008, body_size((rank + 0.5) / size_)));
    }
    return member;
  }

 private:
  // The quantile of Beta(1/2, 2), whose distribution function is a cubic in the square root.
  static double body_size(double share) {
    const double root = 2 * std::sin(std::asin(share) / 3);
    return root * root;
  }

  int size_;
  int upper_;
  int lower_;
};

const bool recipes_web_registered =
    Registry<Recipe>::add<GeneratedRecipe<niche_links>>("niche") &&
    Registry<Recipe>::add<GeneratedRecipe<cascade_links>>("cascade") &&
    Registry<Recipe>::add<GeneratedRecipe<random_links>>("random") &&
    Registry<Recipe>::add<MassRecipe>("mass") && Registry<Recipe>::add<RankRecipe>("rank");

}  // namespace
}  // namespace trophodyn

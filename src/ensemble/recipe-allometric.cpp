// Webs drawn from a species pool, with a probability for each link (Awender 2023, chapter 4).
#include <algorithm>
#include <cstddef>
#include <numeric>
#include <string>
#include <vector>

#include "core/error.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"
#include "ensemble/recipe.h"
#include "web/generators.h"

namespace trophodyn {
namespace {

// Whether the links, taken in either direction, join all the species.
bool connected(const Web& web) {
  std::vector<int> parent(web.size);
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](int i) {
    while (parent[i] != i) i = parent[i] = parent[parent[i]];
    return i;
  };
  int pieces = web.size;
  for (std::size_t l = 0; l < web.links.size() && pieces > 1; ++l) {
    const int first = root(web.links[l].resource), second = root(web.links[l].consumer);
    parent[first] = second;
    pieces -= first != second;
  }
  return pieces == 1;
}

class AllometricRecipe : public Recipe {
 public:
  explicit AllometricRecipe(const Settings& settings)
      : settings_(settings),
        names_(settings_.texts("species")),
        pool_(static_cast<int>(names_.size())),
        mass_(settings_.numbers("mass", pool_)),
        probability_(pool_matrix(settings.flag("traits") ? "specialised" : "standard")),
        meets_(settings.flag("habitats") ? &pool_matrix("meets") : nullptr),
        forced_(settings.indices("forced", pool_)),
        size_(settings.count("size", std::max<int>(2, forced_.size()))),
        weights_(settings.flag("weights")) {
    for (int i = 0; i < pool_; ++i) {
      if (std::find(forced_.begin(), forced_.end(), i) == forced_.end()) optional_.push_back(i);
    }
    Settings::check(size_ <= pool_, "size");
  }

  Member draw(Random& random, const Interrupt& interrupt) const override {
    const int attempts = attempt_limit(size_);
    for (int attempt = 0; attempt < attempts; ++attempt) {
      const std::vector<int> chosen = choose_species(random);
      Member member;
      member.web = link_species(chosen, random);
      if (connected(*member.web)) {
        for (const int i : chosen) {
          member.web->mass.push_back(mass_[i]);
          member.species.push_back(names_[i]);
        }
        return member;
      }
      interrupt();
    }
    throw Error("None of " + std::to_string(attempts) + " draws of " + std::to_string(size_) +
                " species formed one connected web. Look for species that no other can eat or be "
                "eaten by, for their masses or their habitats, and `exclude` them.");
  }

 private:
  const Matrix& pool_matrix(const char* name) const {
    const Matrix& matrix = settings_.matrix(name);
    Settings::check(matrix.rows == pool_ && matrix.cols == pool_, name);
    return matrix;
  }

  std::vector<int> choose_species(Random& random) const {
    std::vector<int> chosen = optional_;
    const int places = size_ - static_cast<int>(forced_.size());
    random.sample(chosen, places);
    chosen.resize(places);
    chosen.insert(chosen.end(), forced_.begin(), forced_.end());
    std::sort(chosen.begin(), chosen.end());
    return chosen;
  }

  Web link_species(const std::vector<int>& chosen, Random& random) const {
    Web web;
    web.size = size_;
    for (int consumer = 0; consumer < size_; ++consumer) {
      for (int resource = 0; resource < size_; ++resource) {
        const double chance = probability_(chosen[resource], chosen[consumer]);
        if (chance == 0 || (meets_ && (*meets_)(chosen[resource], chosen[consumer]) == 0)) continue;
        if (!random.bernoulli(chance)) continue;
        web.links.push_back({resource, consumer, weights_ ? chance : 1});
      }
    }
    return web;
  }

  // Keeps alive what the references below point to.
  Settings settings_;
  const Settings::Texts& names_;
  int pool_;
  const Vector& mass_;
  // Both are [resource, consumer].
  const Matrix& probability_;
  const Matrix* meets_;
  std::vector<int> forced_;
  std::vector<int> optional_;
  int size_;
  bool weights_;
};

const bool recipe_allometric_registered = Registry<Recipe>::add<AllometricRecipe>("allometric");

}  // namespace
}  // namespace trophodyn

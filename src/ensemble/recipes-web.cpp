// Webs from a size and a rule: the niche, cascade, random and rank models.
#include <algorithm>
#include <cmath>

#include "core/interrupt.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/web.h"
#include "ensemble/recipe.h"
#include "web/generators.h"

namespace trophodyn {
namespace {

template <Generator generator>
class GeneratedRecipe : public Recipe {
 public:
  explicit GeneratedRecipe(const Settings& settings) : request_(settings) {}

  Member draw(Random& random, const Interrupt& interrupt) const override {
    Member member;
    member.web = generate_web(generator, request_, random, interrupt);
    return member;
  }

 private:
  WebRequest request_;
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

const bool registered = Registry<Recipe>::add<GeneratedRecipe<niche_links>>("niche") &&
                        Registry<Recipe>::add<GeneratedRecipe<cascade_links>>("cascade") &&
                        Registry<Recipe>::add<GeneratedRecipe<random_links>>("random") &&
                        Registry<Recipe>::add<RankRecipe>("rank");

}  // namespace
}  // namespace trophodyn

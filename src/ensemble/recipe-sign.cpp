// Jacobians of which only the signs are known (Melbourne-Thomas et al. 2012). Each is drawn as the
// Lotka-Volterra model that has that Jacobian at a steady state where every biomass is 1. Every
// measure can then work on the draw.
#include <cstddef>
#include <utility>
#include <vector>

#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"
#include "ensemble/recipe.h"
#include "terms/lotka-volterra.h"

namespace trophodyn {
namespace {

class SignRecipe : public Recipe {
 public:
  explicit SignRecipe(const Settings& settings)
      : web_(settings.web("web")),
        species_(settings.texts("species")),
        affected_(settings.indices("affected", web_.size)),
        affecting_(settings.indices("affecting", web_.size)),
        limits_(settings.numbers("limit", static_cast<int>(affected_.size()))) {
    Settings::check(affecting_.size() == affected_.size() && all_finite(limits_), "affecting");
    Settings::check(static_cast<int>(species_.size()) == web_.size, "species");
  }

  Member draw(Random& random, const Interrupt& /*interrupt*/) const override {
    Member member;
    LotkaVolterra system{Vector(web_.size), Matrix(web_.size, web_.size)};
    member.inputs.reserve(limits_.size());
    for (std::size_t k = 0; k < limits_.size(); ++k) {
      const double strength = random.uniform();
      system.a(affected_[k], affecting_[k]) += limits_[k] * strength;
      system.r[affected_[k]] -= limits_[k] * strength;
      member.inputs.push_back(strength);
    }
    member.model = as_model(std::move(system));
    member.model->equilibrium.assign(web_.size, 1);
    member.web = web_;
    member.is_given_model = true;
    member.species = species_;
    return member;
  }

 private:
  Web web_;
  Settings::Texts species_;
  std::vector<int> affected_, affecting_;
  Vector limits_;  // each effect lies between 0 and this
};

const bool recipe_sign_registered = Registry<Recipe>::add<SignRecipe>("sign");

}  // namespace
}  // namespace trophodyn

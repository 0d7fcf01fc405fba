// Pimenov's Monte-Carlo runs: one web, parameterised anew for noisy biomasses and metabolic rates.
#include <algorithm>
#include <cmath>
#include <vector>

#include "core/column.h"
#include "core/interrupt.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"
#include "ensemble/recipe.h"
#include "parameterise/allometry.h"
#include "parameterise/balance.h"

namespace trophodyn {
namespace {

class PerturbRecipe : public Recipe {
 public:
  explicit PerturbRecipe(const Settings& settings)
      : web_(settings.web("web")),
        species_(settings.texts("species")),
        settings_(read_balance_settings(settings.group("balance"), web_)),
        noise_(settings.number("noise")) {
    Settings::check(static_cast<int>(species_.size()) == web_.size, "species");
  }

  std::vector<Column> columns() const override {
    return {
        {"feasible", Column::flag}, {"infeasible", Column::count}, {"slope"}, {"largest_ratio"}};
  }

  Member draw(Random& random, const Interrupt& interrupt) const override {
    BalanceSettings settings = settings_;
    Member member;
    for (Vector* values : {&settings.metabolism, &settings.biomass}) {
      for (double& value : *values) {
        value *= std::exp(member.inputs.emplace_back(noise_ * random.normal()));
      }
    }
    const Balance rates = balance(web_, settings, interrupt);
    require_balanced(rates);
    double largest_ratio = 0;
    for (int i = 0; i < web_.size; ++i) {
      if (rates.basal[i]) continue;
      largest_ratio = std::max(largest_ratio, rates.feeding[i] / rates.metabolism[i]);
    }
    const auto infeasible = static_cast<double>(infeasible_consumers(rates).size());
    member.web = web_;
    member.web->biomass = rates.biomass;
    member.model = balanced_model(web_, settings, rates);
    member.species = species_;
    member.values = {infeasible == 0 ? 1.0 : 0.0, infeasible,
                     fit_allometry(web_.mass, rates.feeding).slope, largest_ratio};
    return member;
  }

 private:
  Web web_;
  Settings::Texts species_;
  BalanceSettings settings_;
  double noise_;
};

const bool recipe_perturb_registered = Registry<Recipe>::add<PerturbRecipe>("perturb");

}  // namespace
}  // namespace trophodyn

// The random community matrices of May (1972) and of Allesina and Tang (2012). Each is the Jacobian
// of a Lotka-Volterra model at its steady state, where every biomass is 1.
#include <cmath>
#include <string>
#include <utility>

#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "ensemble/recipe.h"
#include "model/model.h"
#include "terms/lotka-volterra.h"

namespace trophodyn {
namespace {

class MatrixRecipe : public Recipe {
 public:
  explicit MatrixRecipe(const Settings& settings)
      : size_(settings.count("size", 2)),
        connectance_(settings.number("connectance")),
        strength_(settings.number("strength")),
        pairs_(settings.text("pairs")) {}

  Member draw(Random& random, const Interrupt& interrupt) const override {
    LotkaVolterra system{Vector(size_), Matrix(size_, size_)};
    for (int j = 0; j < size_; ++j) {
      system.a(j, j) = -1;
      for (int i = 0; i < j; ++i) draw_pair(system.a(i, j), system.a(j, i), random);
      interrupt();
    }
    for (int j = 0; j < size_; ++j) {
      for (int i = 0; i < size_; ++i) system.r[i] -= system.a(i, j);
    }
    Member member;
    member.model.emplace(as_model(std::move(system))).equilibrium.assign(size_, 1);
    member.is_given_model = true;
    return member;
  }

 private:
  // The effects on the species of lower rank, and on that of higher rank.
  void draw_pair(double& on_lower, double& on_higher, Random& random) const {
    if (pairs_ == "random") {
      for (double* effect : {&on_lower, &on_higher}) {
        if (random.bernoulli(connectance_)) *effect = strength_ * random.normal();
      }
      return;
    }
    if (!random.bernoulli(connectance_)) return;
    const bool is_drawn = pairs_ == "predator-prey" || pairs_ == "mixture";
    const bool helps = is_drawn ? random.bernoulli(0.5) : pairs_ != "competition";
    const bool is_feeding = pairs_ == "predator-prey" || pairs_ == "cascade";
    on_higher = (helps ? 1 : -1) * strength_ * std::abs(random.normal());
    on_lower = (helps != is_feeding ? 1 : -1) * strength_ * std::abs(random.normal());
  }

  int size_;
  double connectance_, strength_;
  std::string pairs_;
};

const bool recipe_matrix_registered = Registry<Recipe>::add<MatrixRecipe>("matrix");

}  // namespace
}  // namespace trophodyn

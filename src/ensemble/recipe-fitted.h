#pragma once

#include <memory>

#include "core/settings.h"
#include "ensemble/recipe.h"
#include "model/model.h"

namespace trophodyn {

// Draws a fitted model's unknowns from their joint normal law. Unlike the registered recipes, it
// needs a whole model beside its settings.
std::unique_ptr<Recipe> make_fitted_recipe(Model model, const Settings& settings);

}  // namespace trophodyn

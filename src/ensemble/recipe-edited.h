#pragma once

#include <memory>

#include "core/settings.h"
#include "ensemble/recipe.h"
#include "model/model.h"

namespace trophodyn {

// Repeats on each of a recipe's models what a user did to their own after it was built. `edited` is
// that model, and the settings are from recipe_edits() in R.
std::unique_ptr<Recipe> edited_recipe(std::unique_ptr<Recipe> recipe, Model edited,
                                      const Settings& settings);

}  // namespace trophodyn

#pragma once

#include <memory>

#include "core/settings.h"
#include "ensemble/recipe.h"
#include "model/model.h"

namespace trophodyn {

// Repeats on each of a recipe's models the edits that a user made to their own model after building
// it. `edited` is the user's model, and the settings are from recipe_edits() in R.
std::unique_ptr<Recipe> edited_recipe(std::unique_ptr<Recipe> recipe, Model edited,
                                      const Settings& settings);

}  // namespace trophodyn

#pragma once

#include <memory>

#include "ensemble/recipe.h"
#include "glue.h"

namespace trophodyn {

// A recipe from R that has one setting.
std::unique_ptr<Recipe> read_single_recipe(const Rcpp::List& recipe);

}  // namespace trophodyn

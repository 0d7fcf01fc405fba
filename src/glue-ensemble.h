#pragma once

#include <Rcpp/Lightest>
#include <memory>

#include "ensemble/recipe.h"

namespace trophodyn {

// A recipe from R that has one setting.
std::unique_ptr<Recipe> read_single_recipe(const Rcpp::List& recipe);

}  // namespace trophodyn

// A recipe draws the members of an ensemble. To add one, no existing file need change:
//
// 1. In a source file of your own, derive from Recipe with a constructor from Settings, and
//    register it:  const bool registered = Registry<Recipe>::add<MyRecipe>("mine");
// 2. In R, check the arguments and return new_recipe("mine", crossed, fixed). The constructor is
//    given `fixed` together with one combination of the `crossed` values.
// 3. draw() gives R the member's model, or else its web. To label or add to that, write a method
//    of member_object() for the class "trophodyn_mine_recipe" (see R/ensemble-recipe.R).
//
// recipes-web.cpp and R/recipe-web.R are short examples.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "balance/budget.h"
#include "core/column.h"
#include "core/interrupt.h"
#include "core/random.h"
#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"
#include "model/model.h"
#include "run/scenario.h"

namespace trophodyn {

// What R has built for one measure to work on.
struct Subject {
  Model model;
  Scenario scenario;
  std::string failure;  // why there is no model, if there is none
};

// One draw of an ensemble: a web, a model, or both.
struct Member {
  std::optional<Web> web;
  std::optional<Model> model;
  // The flows that the model holds, if it was drawn from a balanced web.
  std::optional<Budget> budget;
  // True if the model itself is the member, and the web only lists its links. False if a recipe
  // drew the web first.
  bool is_given_model = false;
  // The species' names, or empty if they have none.
  Settings::Texts species;
  // Each species' turnover rate, for a generalized model; empty to leave it to the web.
  Vector turnover;
  // One for each of the recipe's columns.
  Vector values;
  // How far each uncertain input was moved, in the order of recipe_inputs() in R.
  Vector inputs;

  // Which combination of the measures' crossed settings the member is measured under, from 0.
  int variant = 0;
  // By measure, for those whose model R has built.
  std::vector<std::shared_ptr<const Subject>> subjects;

  // Throws, naming the measure, if the member has no web.
  const Web& need_web(const char* measure) const;
};

class Recipe {
 public:
  virtual ~Recipe() = default;

  // Facts about each draw, such as how many attempts it took. They become columns of the table,
  // and must not depend on the crossed settings.
  virtual std::vector<Column> columns() const { return {}; }

  // Runs on several threads at once, and takes all its randomness from `random`. An Error that it
  // throws is recorded in the replicate's row.
  virtual Member draw(Random& random, const Interrupt& interrupt) const = 0;
};

}  // namespace trophodyn

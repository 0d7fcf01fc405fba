// The model that has a budget's biomasses and flows as a steady state.
#pragma once

#include <vector>

#include "balance/budget.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/model.h"
#include "terms/routes.h"

namespace trophodyn {

struct BudgetRules {
  bool arena = false;
  bool respiration_follows_intake = false;
  // By species, as in parameterise(). A saturation of 0 makes feeding linear.
  Vector saturation, hill, basal_fill, self_regulation, vulnerability;
  // By species, or empty: the largest rate of increase, where it is above 0.
  Vector rate_of_increase;
};

BudgetRules read_budget_rules(const Settings& settings, int size);

struct BudgetModel {
  Model model;
  // The routes to detritus of the terms "balanced_feeding", "recycling" and "harvest", in that
  // order.
  std::vector<Route> egested, dead, discarded;
};

BudgetModel budget_model(const Budget& budget, const BudgetRules& rules);

}  // namespace trophodyn

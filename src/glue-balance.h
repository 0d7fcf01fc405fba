#pragma once

#include "balance/budget.h"
#include "glue.h"

namespace trophodyn {

Rcpp::List write_budget(const Budget& budget);

}  // namespace trophodyn

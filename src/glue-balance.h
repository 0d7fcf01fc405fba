#pragma once

#include <Rcpp/Lightest>

#include "balance/budget.h"

namespace trophodyn {

Rcpp::List write_budget(const Budget& budget);

}  // namespace trophodyn

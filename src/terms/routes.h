#pragma once

#include <vector>

#include "core/settings.h"
#include "model/equations.h"

namespace trophodyn {

// The share of some loss of a variable that reaches a pool.
struct Route {
  int from;
  int pool;
  double share;
};

// The routes of a term: its `routes`, with the vectors `from`, `pool` and `share`.
class Routes {
 public:
  explicit Routes(const Settings& term) : settings_(term.group("routes")) {}

  // Marks the receiving pools as open, so that they can be fed while empty.
  void declare(Equations& equations) const;
  // Those whose two ends a selection keeps, at their new positions.
  std::vector<Route> among(const Equations& part, const Selection& selection) const;

 private:
  Settings settings_;
};

// The settings for a term with these routes, in the form that Routes reads.
Settings with_routes(const std::vector<Route>& routes);

}  // namespace trophodyn

// What a fit has, whatever its likelihood: unknowns, a model that they fill in, and observations.
#pragma once

#include <functional>
#include <vector>

#include "core/settings.h"
#include "core/vector.h"
#include "fit/observations.h"
#include "fit/series.h"
#include "fit/slots.h"
#include "model/model.h"
#include "model/variational.h"

namespace trophodyn {

// Each unknown has bounds, and adds penalty * (x - centre)^2 to the deviance.
struct Unknowns {
  explicit Unknowns(const Settings& settings);
  int count() const { return static_cast<int>(lower.size()); }

  Vector lower, upper, centre, penalty;
};

class FitProblem {
 public:
  // `settings` are from core_problem() in R.
  FitProblem(Model model, const Settings& settings);

  const Unknowns& unknowns() const { return unknowns_; }
  const Observations& observations() const { return observations_; }
  int species() const { return model_.species; }

  // A Visit is given a series, the series' model at some values of the unknowns, and how the
  // unknowns move that model.
  using Visit = std::function<bool(const Series&, const Model&, const std::vector<Influence>&)>;
  // Stops and returns false as soon as a visit returns false. The influences are left empty unless
  // they are asked for.
  bool visit_series(const Vector& x, bool with_influences, const Visit& visit) const;

 private:
  Model model_;
  Unknowns unknowns_;
  Observations observations_;
  Slots slots_;
  std::vector<Series> series_;
};

}  // namespace trophodyn

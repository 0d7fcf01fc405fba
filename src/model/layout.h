// The coordinates in which a model is integrated. The solver's tolerance is absolute in them.
//
// A closed population's coordinate is its log biomass, so it never turns negative, and is as
// accurate when rare as when common. An open variable, such as a pool with an inflow, must be able
// to rest at 0 and to leave it. So its coordinate u is linear in biomass below a small biomass
// called the *knee*, and is log biomass well above the knee. The biomass is 2 knee sinh(u - log
// knee). An empty variable is exactly 0, so that nothing grows from rounding.
#pragma once

#include <vector>

#include "core/vector.h"
#include "model/equations.h"

namespace trophodyn {

class Layout {
 public:
  // A layout for a model that has no open variables.
  Layout() = default;
  // `usual` is a size by variable, which sets the knees.
  Layout(const Equations& equations, const Vector& usual);

  Layout of(const std::vector<int>& kept) const;
  bool is_open(int variable) const { return !knee_.empty() && knee_[variable] > 0; }

  double coordinate(int variable, double log_biomass) const;
  // An open variable within `resolution` of its coordinate's zero is empty.
  double log_biomass(int variable, double coordinate, double resolution = 0) const;
  // The coordinate that ends a variable's run: a population's threshold of extinction, or clearly
  // below 0 for an open variable.
  double floor(int variable, double threshold) const;
  // The coordinate at which a run must stop and choose a new layout, for an open variable that is
  // now at `coordinate`. The run stops at the variable's threshold of extinction, or where the
  // variable comes so near its knee that it would lose accuracy.
  double floor_below(int variable, double coordinate, double threshold) const;

  // Biomasses from all the coordinates, none of them negative.
  void expand(const double* coordinates, Vector& biomass) const;
  // d biomass / d coordinate.
  double stretch(int variable, double biomass) const;

 private:
  Vector knee_;    // 0 for a closed population; empty if all are
  Vector origin_;  // log knee
};

}  // namespace trophodyn

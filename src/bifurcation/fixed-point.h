// What can be said of one steady state.
#pragma once

#include <string>
#include <vector>

#include "core/vector.h"
#include "model/model.h"
#include "stability/qr.h"
#include "stability/spectrum.h"

namespace trophodyn {

struct FixedPoint {
  Vector biomass;
  // By falling real part. `residents` are those of the species present; `eigenvalues` also has each
  // absent species' rate of invasion.
  Eigenvalues eigenvalues;
  Eigenvalues residents;
  // A real part within `band` of 0 is only rounding error. `resident_band` does the same for
  // `residents`, and does not depend on the units of biomass.
  double band = 0;
  double resident_band = 0;
  StabilityClass verdict = StabilityClass::neutral;
};

FixedPoint examine(const Model& model, const Vector& biomass);

// The signs of the real parts, complex eigenvalues first, as in Table 3.1 of Awender (2023):
// "+j +j - -" is a growing oscillation and two directions of decay.
std::string signature(const FixedPoint& point);

// The generalized exponents, averaged over producers and over consumers; NaN where there are none.
struct MeanExponents {
  double production;
  double feeding;
};

MeanExponents mean_exponents(const Model& model, const Vector& biomass);

// The species that are present or open, and not constant.
std::vector<int> free_species(const Model& model, const Vector& biomass);

// False on a line of steady states, and at a bifurcation with an eigenvalue of 0. The steady states
// of the replicator form are taken to sum to 1.
bool is_isolated(const Model& model, const Vector& biomass);

// Equal to a millionth in every species.
bool same_state(const Vector& first, const Vector& second);

}  // namespace trophodyn

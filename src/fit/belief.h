// What a filter knows of the state: a normal distribution of the log biomasses.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "core/matrix.h"
#include "core/vector.h"

namespace trophodyn {

// What one observation tells: the slope of its log likelihood in the expected log biomass of its
// species, and minus the curvature.
struct Correction {
  int species;
  double slope, curvature;
  Vector column = {};  // of the covariance, as Belief::correct() found it
};

struct Belief {
  void correct(Correction& correction);
  // Multiplies each variable's displacements by a factor.
  void rescale(const Vector& factors);

  Vector mean;
  Matrix covariance;
};

// One time of a filter's run.
struct Moment {
  Belief before;      // the belief before this moment's observations
  Matrix transition;  // of displacements, from the moment before
  std::vector<Correction> corrections;
};

// Calls `take` with the belief at each moment, given the observations of all the moments. The last
// moment comes first. It is Bierman's form of the Bryson-Frazier smoother, which inverts no
// covariance, and so allows species without noise.
void smooth(const std::vector<Moment>& moments,
            const std::function<void(std::size_t moment, const Belief&)>& take);

}  // namespace trophodyn

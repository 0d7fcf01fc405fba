// The equations of a curve of bifurcations. The unknowns are the log biomasses of the species
// present, and then the position in the plane. The equations say that those species are steady, and
// that one eigenvalue, or an absent species' rate of invasion, has a real part of 0.
#pragma once

#include <complex>
#include <memory>
#include <optional>
#include <vector>

#include "bifurcation/border.h"
#include "bifurcation/plane.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "stability/qr.h"

namespace trophodyn {

// In the length of a step, a change of 1 in log biomass counts for this much, and a move across a
// parameter's whole range counts for 1.
constexpr double kBiomassWeight = 0.03;

class BorderEquations {
 public:
  struct Found {
    Vector point, biomass, residual;
    std::shared_ptr<Kernel> kernel;
    std::complex<double> value;  // the eigenvalue or the rate of invasion
    Eigenvalues residents;       // left empty for an invader
  };

  // The plane must outlive these equations.
  BorderEquations(const Plane& plane, const BorderSeed& seed);

  const Vector& origin() const { return origin_; }
  // Evaluates the equations at a point. Unless there is an invader, they use whichever eigenvalue
  // of the species present is closest to `near`.
  std::optional<Found> examine(const Vector& point, std::complex<double> near) const;
  // The slopes of the residual in the unknowns, with a last row of zeros.
  Matrix gradient(const Found& found) const;
  BorderPoint describe(const Found& found) const;

 private:
  double invasion(Kernel& kernel, const Vector& biomass, int species) const;
  Vector moved(Vector biomass, const double* direction, double distance) const;

  const Plane& plane_;
  Vector biomass_, origin_;
  std::vector<int> free_;
  int invader_;
};

}  // namespace trophodyn

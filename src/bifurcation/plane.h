// Models over a plane of two parameters, and the region of it in which a community is safe.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "model/model.h"
#include "stability/spectrum.h"

namespace trophodyn {

// Each coordinate runs from 0 to 1 along its parameter's range.
using Position = std::array<double, 2>;

struct Plane {
  std::function<Model(Position)> model_at;
  BlockSolver solver;  // for eigenvalues
};

// The growth of some variables per unit biomass, all of which are present.
Vector relative_growth(Kernel& kernel, const Vector& biomass, const std::vector<int>& free);
// The slopes of that growth in their log biomasses.
Matrix relative_slopes(Kernel& kernel, const Vector& biomass, const std::vector<int>& free);
// The variables that are present and not constant.
std::vector<int> changing_variables(const Model& model, const Vector& biomass);

struct PlanePoint {
  Position position;
  Vector biomass;
};

// On a grid with `cells` intervals along each side. Its points run along the first axis first.
struct SafeRegion {
  struct Edge {
    int safe, unsafe;  // neighbouring points
  };

  std::vector<Vector> states;  // empty where the community has no stable steady state
  std::vector<Edge> edges;
};

// Spreads from neighbour to neighbour, starting near the `stable` points that have the same species
// as `community`.
SafeRegion safe_region(const Plane& plane, const Vector& community,
                       const std::vector<PlanePoint>& stable, int cells,
                       const Interrupt& interrupt);

}  // namespace trophodyn

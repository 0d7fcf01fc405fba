// Models over a plane of two parameters, and the region of it in which a community is safe: where
// it has a stable steady state.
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

// The growth per unit biomass of the variables `free`, which must all be present.
Vector relative_growth(Kernel& kernel, const Vector& biomass, const std::vector<int>& free);
// The derivatives of relative_growth() in the log biomasses of the same variables.
Matrix relative_slopes(Kernel& kernel, const Vector& biomass, const std::vector<int>& free);
// The variables that are present and not constant.
std::vector<int> changing_variables(const Model& model, const Vector& biomass);

struct PlanePoint {
  Position position;
  Vector biomass;
};

// The safe region on a grid with `cells` intervals along each side. The grid's points are numbered
// with the first axis varying fastest.
struct SafeRegion {
  struct Edge {
    int safe, unsafe;  // neighbouring points
  };

  std::vector<Vector> states;  // empty where the community has no stable steady state
  std::vector<Edge> edges;
};

// Finds the region by spreading from each safe point of the grid to its neighbours. The search
// starts at the grid points nearest to those `stable` points that have the same species as
// `community`.
SafeRegion safe_region(const Plane& plane, const Vector& community,
                       const std::vector<PlanePoint>& stable, int cells,
                       const Interrupt& interrupt);

}  // namespace trophodyn

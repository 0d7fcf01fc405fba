// Pseudo-arclength continuation of steady states in one parameter.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "bifurcation/curve.h"
#include "bifurcation/fixed-point.h"
#include "core/interrupt.h"
#include "core/vector.h"

namespace trophodyn {

enum class Bifurcation : std::uint8_t { none, fold, hopf, boundary, branch };

struct BranchPoint {
  double position;
  FixedPoint state;
  MeanExponents exponents;
  Bifurcation bifurcation = Bifurcation::none;
  double frequency = 0;      // at a Hopf point
  std::vector<int> species;  // at a boundary: those whose growth is 0 when they are absent
};

enum class BranchEnd : std::uint8_t { range, closed, diverged, stalled, exhausted };

struct Branch {
  std::vector<BranchPoint> points;
  BranchEnd first_end;
  BranchEnd last_end;
};

struct ContinuationSettings {
  double start;  // the position of the seeds
  int steps;     // the fewest in which the whole range is crossed
  std::size_t max_points;
  // Without eigenvalues the continuation is far quicker, but finds only boundaries, and judges no
  // stability.
  bool spectra = true;
};

// Follows each seed both ways, except a seed that lies on a branch already followed. Where a
// species dies out, the branch goes on without it. Where an absent species becomes able to invade,
// the branch goes on with it.
std::vector<Branch> follow_branches(const Family& family, const std::vector<Vector>& seeds,
                                    const ContinuationSettings& settings,
                                    const Interrupt& interrupt);

}  // namespace trophodyn

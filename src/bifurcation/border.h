// One curve of bifurcations in a plane of two parameters, by pseudo-arclength continuation.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "bifurcation/plane.h"
#include "core/interrupt.h"

namespace trophodyn {

struct BorderSeed {
  PlanePoint point;
  int invader;       // the absent species whose rate of invasion is 0; or -1
  double frequency;  // of the eigenvalue that is on the imaginary axis, if there is no invader
};

// Why a curve ends: it reached the edge of the plane (`range`), it came back to its start
// (`closed`), a biomass all but `vanished`, its frequency fell almost to 0 (`slowed`), or the steps
// became too short or too many (`stalled`).
enum class BorderEnd : std::uint8_t { range, closed, vanished, slowed, stalled };
inline constexpr std::array kBorderEndNames{"range", "closed", "vanished", "slowed", "stalled"};

struct BorderPoint {
  Position position;
  double frequency;
  bool bounding;  // all the other eigenvalues are stable, so the point bounds stable states
};

struct Border {
  std::vector<BorderPoint> points;  // none if the curve cannot be followed
  std::vector<BorderEnd> ends;
};

// Follows a bifurcation both ways. `longest` is the longest step, as a share of a parameter's
// range.
Border trace_border(const Plane& plane, const BorderSeed& seed, double longest,
                    const Interrupt& interrupt);

}  // namespace trophodyn

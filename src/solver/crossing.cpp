#include "solver/crossing.h"

#include <algorithm>
#include <cfloat>
#include <cstdlib>
#include <optional>

#include "core/search.h"
#include "core/vector-ops.h"
#include "core/vector.h"
#include "solver/integrator.h"

namespace trophodyn {
std::optional<Crossing> first_crossing(const Integrator& integrator, const Bounds& bounds) {
  const Vector& floors = bounds.floors;
  const Vector& state = integrator.state();
  const Vector& slope = integrator.slope();
  const double start = integrator.previous_time();
  const double length = integrator.time() - start;
  std::optional<Crossing> first;
  const int size = static_cast<int>(floors.size());
  if (!vector_ops().near_bounds(state.data(), slope.data(), length, floors.data(),
                                bounds.lowest_ceiling, size)) {
    return first;
  }
  Vector sample;
  for (int i = 0; i < size; ++i) {
    const double ceiling = bounds.ceilings[i];
    const bool upwards = state[i] > ceiling;
    const bool outside = upwards || state[i] < floors[i];
    const bool may_have_dipped =
        state[i] - slope[i] * length < floors[i] && integrator.previous_slope()[i] < 0;
    if (!outside && !may_have_dipped) continue;
    // How far the component is inside its bound.
    const auto margin = [&](double time) {
      integrator.interpolate(time, sample);
      return upwards ? ceiling - sample[i] : sample[i] - floors[i];
    };
    const double now = integrator.time();
    const Sample end = outside ? Sample{now, margin(now)} : find_minimum(margin, start, now, 21);
    if (end.value >= 0) continue;
    const Sample begin{start, std::max(margin(start), 0.0)};
    const double time = find_root(margin, begin, end, 1e-13 * length + DBL_EPSILON * std::abs(now));
    if (!first || time < first->time) first = Crossing{time, i, upwards};
  }
  return first;
}

}  // namespace trophodyn

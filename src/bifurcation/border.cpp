#include "bifurcation/border.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "bifurcation/border-equations.h"
#include "bifurcation/plane.h"
#include "core/interrupt.h"
#include "core/linear.h"
#include "core/matrix.h"
#include "core/vector.h"

namespace trophodyn {
namespace {

using Found = BorderEquations::Found;

Matrix with_last_row(Matrix slopes, const Vector& row) {
  for (int j = 0; j < slopes.cols; ++j) slopes(slopes.rows - 1, j) = row[j];
  return slopes;
}

// The direction along the curve whose product with `heading` is 1; empty if there is none.
Vector tangent_of(const Matrix& slopes, const Vector& heading) {
  Vector tangent(heading.size());
  tangent.back() = 1;
  DenseLu(with_last_row(slopes, heading)).solve(tangent.data());
  return all_finite(tangent) ? tangent : Vector();
}

Vector scaled(Vector values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

double distance(const Found& one, const Found& other) {
  double total = 0;
  for (std::size_t k = 0; k < one.point.size(); ++k) {
    total += std::pow(one.point[k] - other.point[k], 2);
  }
  return std::sqrt(total);
}

// Moves a guess onto the curve by the chord method. Gives nothing if the method fails, or if the
// guess leaves the plane. The last row of `bordered` is a direction along which not to move.
std::optional<Found> correct(const BorderEquations& equations, Vector guess, const Matrix& bordered,
                             std::complex<double> near) {
  const DenseLu factors(bordered);
  for (int iteration = 0; iteration < 12; ++iteration) {
    for (std::size_t k = guess.size() - 2; k < guess.size(); ++k) {
      const double offset = std::abs(guess[k] - 0.5);
      if (offset > 0.5 + 1e-9) return std::nullopt;
      // Rounding must not carry a point off the edge that it is on.
      if (offset > 0.5 - 1e-12) guess[k] = guess[k] > 0.5 ? 1 : 0;
    }
    std::optional<Found> found = equations.examine(guess, near);
    if (!found) break;
    Vector step = found->residual;
    step.push_back(0);
    factors.solve(step.data());
    if (largest_size(step) > 0.1) break;
    if (largest_size(step) < 1e-8) return found;
    for (std::size_t k = 0; k < guess.size(); ++k) guess[k] -= step[k];
  }
  return std::nullopt;
}

// How far a point can go along the tangent within the plane, and the coordinate that stops it.
std::pair<double, std::size_t> room_ahead(const Vector& point, const Vector& tangent) {
  std::pair<double, std::size_t> least{kInfinity, 0};
  for (std::size_t k = point.size() - 2; k < point.size(); ++k) {
    if (std::abs(tangent[k]) < 1e-9) continue;
    least = std::min(least, {(tangent[k] > 0 ? 1 - point[k] : point[k]) / std::abs(tangent[k]), k});
  }
  return least;
}

bool has_vanished(const Found& found, const Found& first) {
  for (std::size_t k = 0; k + 2 < found.point.size(); ++k) {
    if (found.point[k] - first.point[k] < kBiomassWeight * std::log(1e-5)) return true;
  }
  return false;
}

// Goes one way along the curve, and appends its points after the first.
BorderEnd walk(const BorderEquations& equations, const Found& first, Vector tangent, double longest,
               std::vector<BorderPoint>& points, const Interrupt& interrupt) {
  Found here = first;
  Matrix slopes = equations.gradient(here);
  int count = 1;
  for (double length = longest / 4; count < 40 / longest && length > 1e-7;) {
    interrupt();
    const auto [room, edge] = room_ahead(here.point, tangent);
    if (room < 1e-9) return BorderEnd::range;
    Vector normal = tangent, guess = here.point;
    // A step that would leave the plane ends on its edge.
    if (room <= length) {
      normal.assign(normal.size(), 0);
      normal[edge] = 1;
    }
    for (std::size_t k = 0; k < guess.size(); ++k) guess[k] += std::min(length, room) * tangent[k];
    const std::optional<Found> found =
        correct(equations, guess, with_last_row(slopes, normal), here.value);
    const Matrix ahead = found ? equations.gradient(*found) : Matrix();
    const Vector turned = found ? tangent_of(ahead, tangent) : Vector();
    // A sharp turn or a long stride may be a jump to another curve.
    if (!found || turned.empty() || dot(turned, turned) > 1.02 ||
        distance(*found, here) > 1.3 * length) {
      length = std::min(length, room) / 2;
      continue;
    }
    if (std::abs(found->value.imag()) < 1e-4 * std::abs(first.value.imag())) {
      return BorderEnd::slowed;
    }
    points.push_back(equations.describe(*found));
    if (has_vanished(*found, first)) return BorderEnd::vanished;
    if (++count > 5 && distance(*found, first) < 0.6 * length) {
      points.push_back(equations.describe(first));
      return BorderEnd::closed;
    }
    here = *found;
    slopes = ahead;
    tangent = scaled(turned, 1 / two_norm(turned));
    length = std::min(1.5 * length, longest);
  }
  return BorderEnd::stalled;
}

}  // namespace

Border trace_border(const Plane& plane, const BorderSeed& seed, double longest,
                    const Interrupt& interrupt) {
  const BorderEquations equations(plane, seed);
  const std::optional<Found> first = equations.examine(equations.origin(), {0, seed.frequency});
  if (!first) return {};
  const Matrix slopes = equations.gradient(*first);
  // tangent_of() needs a heading that is not at right angles to the curve. A heading with irregular
  // entries will not be, in practice.
  Vector heading(slopes.cols);
  for (int k = 0; k < slopes.cols; ++k) heading[k] = std::cos(1.0 + slopes.cols - k);
  Vector tangent = tangent_of(slopes, heading);
  if (tangent.empty()) return {};
  tangent = scaled(tangent, 1 / two_norm(tangent));

  std::vector<BorderPoint> onward{equations.describe(*first)};
  const BorderEnd last = walk(equations, *first, tangent, longest, onward, interrupt);
  Border border;
  if (last != BorderEnd::closed) {
    border.ends = {walk(equations, *first, scaled(tangent, -1), longest, border.points, interrupt)};
    std::reverse(border.points.begin(), border.points.end());
  }
  border.points.insert(border.points.end(), onward.begin(), onward.end());
  border.ends.push_back(last);
  return border;
}

}  // namespace trophodyn

// Stability from the characteristic polynomial, which is quick but can be inaccurate. So the
// polynomial is computed once more than interpolation needs, each time with different rounding.
// The disagreement measures the error of every coefficient, and a verdict is given only if it holds
// for all polynomials within many times that error.
#pragma once

#include <algorithm>
#include <cfloat>

#include "core/lanes.h"
#include "generalized/kernel.h"
#include "generalized/lanes-polynomial.h"
#include "stability/kernel.h"
#include "stability/spectrum.h"

namespace trophodyn {
namespace {

// The error bound is kSafety times the measured error, which is a single sample and may be small by
// chance. As a further guard, no verdict is given if a measured relative error exceeds kWorstError.
inline constexpr double kSafety = 1000;
inline constexpr double kWorstError = 1e-7;
// Smaller coefficients may have lost digits to underflow.
inline constexpr double kSmallestCoefficient = 1e-270;
// One shift serves all the points of a lane: the widest neutral band among them. It may be at most
// this many times the narrowest.
inline constexpr double kWidestBand = 100;

LANE_CODE Lanes entry(const PolynomialJob& job, Lanes saturation, int i, int j) {
  return job.base[j * job.size + i] + saturation * job.by_feeding[j * job.size + i];
}

// Writes the diagonal at S = 0, shifted so that neutral counts as unstable. Returns the lanes that
// can share one shift.
LANE_CODE unsigned shifted_diagonal(const PolynomialJob& job, Lanes* diagonal, Lanes* largest) {
  const Lanes saturation = load(job.saturation);
  Lanes fixed{};
  for (int j = 0; j < job.size; ++j) {
    diagonal[j] = entry(job, saturation, j, j) + load(job.mortality) * job.by_mortality[j];
    Lanes column = job.by_production[j] == 0 ? magnitude(diagonal[j]) : Lanes{};
    for (int i = 0; i < job.size; ++i) {
      if (i != j) column = larger(column, magnitude(entry(job, saturation, i, j)));
    }
    fixed = larger(fixed, column);
  }
  for (int point = 0; point < job.point_count; ++point) largest[point] = fixed;
  for (int j = 0; j < job.size; ++j) {
    if (job.by_production[j] == 0) continue;
    for (int point = 0; point < job.point_count; ++point) {
      const Lanes value = diagonal[j] + job.points[point] * job.by_production[j];
      largest[point] = larger(largest[point], magnitude(value));
    }
  }
  Lanes widest{};
  for (int point = 0; point < job.point_count; ++point) widest = larger(widest, largest[point]);
  unsigned shared = kAllLanes;
  for (int point = 0; point < job.point_count; ++point) {
    shared &= less(widest, kWidestBand * largest[point]);
  }
  for (int j = 0; j < job.size; ++j) diagonal[j] += kNeutralBand * widest;
  return shared;
}

LANE_CODE void assemble(const PolynomialJob& job, int node, const Lanes* diagonal, Lanes* a,
                        int stride) {
  const int size = job.size;
  const Lanes saturation = load(job.saturation);
  const double* scale = job.similarity + 2 * size * node;
  const double* inverse = scale + size;
  for (int j = 0; j < size; ++j) {
    const double* base = job.base + j * size;
    const double* slope = job.by_feeding + j * size;
    const Lanes factor = every(scale[j]);
    Lanes* column = a + j * stride;
    for (int i = 0; i < size; ++i)
      column[i] = (base[i] + saturation * slope[i]) * factor * inverse[i];
    column[j] = diagonal[j] + job.nodes[node] * job.by_production[j];
    column[size] = column[size + 1] = column[size + 2] = Lanes{};
  }
}

// Bounds the error of each interpolated coefficient. Returns the lanes that are accurate enough.
LANE_CODE unsigned error_bounds(const PolynomialJob& job, const Lanes* at_nodes, Lanes* relative,
                                Lanes* bounds) {
  const int terms = job.size + 1;
  unsigned accurate = kAllLanes;
  relative[0] = relative[terms] = bounds[0] = Lanes{};
  for (int k = 1; k < terms; ++k) {
    Lanes residual{};
    Lanes scale{};
    for (int node = 0; node < job.node_count; ++node) {
      residual += job.residual_weights[node] * at_nodes[node * terms + k];
      scale = larger(scale, magnitude(at_nodes[node * terms + k]));
    }
    relative[k] = magnitude(residual) / scale;
    accurate &= less(relative[k], every(kWorstError)) & less(every(kSmallestCoefficient), scale);
    bounds[k] = scale;
  }
  // Covers the rounding in the interpolation and in Routh's table.
  const double least = 4 * (job.size + job.node_count) * DBL_EPSILON;
  for (int k = 1; k < terms; ++k) {
    bounds[k] *= least + kSafety * larger(relative[k], larger(relative[k - 1], relative[k + 1]));
  }
  return accurate;
}

// Routh's table for Kharitonov's four corners of the box of polynomials: if they are stable, all in
// the box are. They are also the directions in which the table is most sensitive, so a negative
// pivot is believed if the four agree on it and on all before it.
LANE_CODE LaneVerdicts test_box(const Lanes* centre, const Lanes* bounds, int size, unsigned open,
                                Lanes* corners) {
  for (int k = 0; k <= size; ++k) {
    const Lanes step = k & 2 ? -bounds[k] : bounds[k];
    const Lanes other = k & 1 ? -step : step;
    corners[4 * k] = centre[k] + step;
    corners[4 * k + 1] = centre[k] - step;
    corners[4 * k + 2] = centre[k] + other;
    corners[4 * k + 3] = centre[k] - other;
  }
  LaneVerdicts verdicts;
  for (int k = 1; k <= size && open; ++k) {
    const Lanes* pivot = corners + 4 * k;
    const Lanes sum = (pivot[0] + pivot[1]) + (pivot[2] + pivot[3]);
    const Lanes spread = 8 * (magnitude(pivot[0] - pivot[1]) + magnitude(pivot[2] - pivot[3]) +
                              magnitude(pivot[0] - pivot[2]));
    verdicts.unstable |= open & less(spread, -sum);
    open &= less(spread, sum);
    Lanes ratio[4];
    LANE_UNROLL for (int c = 0; c < 4; ++c) ratio[c] = pivot[c - 4] / pivot[c];
    for (int j = k + 1; j < size; j += 2) {
      LANE_UNROLL for (int c = 0; c < 4; ++c) corners[4 * j + c] -=
          ratio[c] * corners[4 * j + 4 + c];
    }
  }
  verdicts.stable = open;
  return verdicts;
}

LANE_CODE void routh_verdicts(const PolynomialJob& job, double* scratch, LaneVerdicts* verdicts) {
  const int size = job.size;
  const int stride = lane_stride(size);
  const int terms = size + 1;
  Reduction e;
  e.size = size;
  e.stride = stride;
  e.a = reinterpret_cast<Lanes*>(scratch);
  e.multipliers = e.a + size * stride;
  e.table = e.multipliers + terms * stride;
  e.product = e.table + terms * stride;
  e.column = e.product + stride;
  e.current = e.column + stride;
  e.subdiagonal = e.current + stride;
  e.factors = e.subdiagonal + stride;
  for (int i = 0; i < size + 4; ++i) e.order[i] = std::min(i, size);
  Lanes* work = e.product;
  Lanes* diagonal = e.factors + stride;
  Lanes* bounds = diagonal + terms;
  Lanes* centre = bounds + terms;
  Lanes* at_nodes = centre + terms;

  Lanes largest[kMaxPoints];
  unsigned usable = shifted_diagonal(job, diagonal, largest);
  for (int node = 0; node < job.node_count; ++node) {
    assemble(job, node, diagonal, e.a, stride);
    usable &= characteristic(e, at_nodes + node * terms);
  }
  usable &= error_bounds(job, at_nodes, work, bounds);

  centre[0] = every(1);
  for (int point = 0; point < job.point_count; ++point) {
    const double* weights = job.weights + point * job.node_count;
    // A stable polynomial has no negative coefficient.
    unsigned negative = 0;
    for (int k = size; k > 0 && (usable & ~negative); --k) {
      Lanes sum = weights[0] * at_nodes[k];
      for (int node = 1; node < job.node_count; ++node) {
        sum += weights[node] * at_nodes[node * terms + k];
      }
      centre[k] = sum;
      negative |= less(sum, -bounds[k]);
    }
    const unsigned open = usable & ~negative;
    verdicts[point] = open ? test_box(centre, bounds, size, open, work) : LaneVerdicts();
    verdicts[point].unstable |= usable & negative;
  }
}

}  // namespace
}  // namespace trophodyn

#include "bifurcation/border-equations.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "bifurcation/border.h"
#include "bifurcation/plane.h"
#include "core/linear.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "stability/qr.h"
#include "stability/spectrum.h"

namespace trophodyn {
namespace {

using Complex = std::complex<double>;

constexpr double kBorderNudge = 1e-7;

// Finds the eigenvector for `value` by inverse iteration. The result holds all the real parts, and
// then all the imaginary parts.
Vector eigenvector(const Matrix& matrix, Complex value) {
  const int size = matrix.rows;
  // Exactly at the eigenvalue, the factors could be singular.
  const double shift = value.real() + 1e-13 * largest_entry(matrix) + kNothing;
  Matrix shifted(2 * size, 2 * size);
  Vector vector(shifted.rows);
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) {
      shifted(i, j) = shifted(size + i, size + j) = matrix(i, j) - (i == j ? shift : 0);
    }
    shifted(j, size + j) = value.imag();
    shifted(size + j, j) = -value.imag();
    vector[j] = 1 + std::sin(j + 1.0) / 2;
  }
  const DenseLu factors(shifted);
  for (int pass = 0; pass < 3; ++pass) {
    factors.solve(vector.data());
    const double largest = largest_size(vector);
    for (double& entry : vector) entry /= largest;
  }
  return vector;
}

// The left and right eigenvectors of one eigenvalue, each split into a real part (p = 0) and an
// imaginary part (p = 1). They are scaled so that a small `change` of the matrix moves the
// eigenvalue's real part by the sum over p of left[p]' change right[p].
struct Sides {
  std::array<Vector, 2> left, right;

  Sides(const Matrix& slopes, Complex value) {
    const std::size_t size = slopes.rows;
    const Vector r = eigenvector(slopes, value), l = eigenvector(transposed(slopes), value);
    Complex product = 0;
    for (std::size_t i = 0; i < size; ++i) {
      product += Complex(l[i], l[size + i]) * Complex(r[i], r[size + i]);
    }
    for (std::size_t i = 0; i < size; ++i) {
      const Complex scaled = Complex(l[i], l[size + i]) / product;
      left[0].push_back(scaled.real());
      left[1].push_back(-scaled.imag());
      right[0].push_back(r[i]);
      right[1].push_back(r[size + i]);
    }
  }

  double weigh(const Matrix& change) const {
    Vector image(change.rows);
    double total = 0;
    for (int part = 0; part < 2; ++part) {
      multiply(change, right[part].data(), image.data());
      total += dot(left[part], image);
    }
    return total;
  }
};

Matrix difference(Matrix later, const Matrix& earlier) {
  add_multiple(later, -1, earlier);
  return later;
}

}  // namespace

BorderEquations::BorderEquations(const Plane& plane, const BorderSeed& seed)
    : plane_(plane),
      biomass_(seed.point.biomass),
      free_(changing_variables(plane.model_at(seed.point.position), biomass_)),
      invader_(seed.invader) {
  for (const int i : free_) origin_.push_back(kBiomassWeight * std::log(biomass_[i]));
  origin_.insert(origin_.end(), seed.point.position.begin(), seed.point.position.end());
}

// An absent species' rate of invasion, which is its diagonal entry in the Jacobian.
double BorderEquations::invasion(Kernel& kernel, const Vector& biomass, int species) const {
  return kernel.is_open(species) ? kernel.growth_slopes(0, biomass)(species, species)
                                 : kernel.growth(0, biomass)[species];
}

Vector BorderEquations::moved(Vector biomass, const double* direction, double distance) const {
  for (const int i : free_) biomass[i] *= std::exp(distance * *direction++);
  return biomass;
}

std::optional<BorderEquations::Found> BorderEquations::examine(const Vector& point,
                                                               Complex near) const {
  const std::size_t count = free_.size();
  Found found{point, biomass_, {}, nullptr, 0, {}};
  found.kernel = std::make_shared<Kernel>(plane_.model_at({point[count], point[count + 1]}));
  for (std::size_t k = 0; k < count; ++k) {
    found.biomass[free_[k]] = std::exp(point[k] / kBiomassWeight);
  }
  found.residual = relative_growth(*found.kernel, found.biomass, free_);
  if (invader_ >= 0) {
    found.value = invasion(*found.kernel, found.biomass, invader_);
  } else {
    const Matrix slopes = relative_slopes(*found.kernel, found.biomass, free_);
    if (count == 0 || !all_finite(slopes.values)) return std::nullopt;
    found.residents = eigenvalues(slopes, plane_.solver);
    found.value = *std::min_element(
        found.residents.begin(), found.residents.end(),
        [&](Complex a, Complex b) { return std::abs(a - near) < std::abs(b - near); });
  }
  found.residual.push_back(found.value.real());
  return all_finite(found.residual) ? std::optional(found) : std::nullopt;
}

Matrix BorderEquations::gradient(const Found& found) const {
  const int count = static_cast<int>(free_.size());
  Kernel& kernel = *found.kernel;
  const Matrix slopes = relative_slopes(kernel, found.biomass, free_);
  Matrix result(count + 2, count + 2);
  for (int j = 0; j < count; ++j) {
    for (int i = 0; i < count; ++i) result(i, j) = slopes(i, j) / kBiomassWeight;
  }
  std::optional<Sides> sides;
  if (invader_ < 0) {
    // Second derivatives are symmetric, so a finite difference along the eigenvector gives the
    // eigenvalue's slope in every biomass at once.
    sides.emplace(slopes, found.value);
    Vector row(count);
    for (int part = 0; part < 2; ++part) {
      const Vector nearby = moved(found.biomass, sides->right[part].data(), kBorderNudge);
      const Matrix change = difference(relative_slopes(kernel, nearby, free_), slopes);
      multiply(transposed(change), sides->left[part].data(), row.data());
      for (int j = 0; j < count; ++j) result(count, j) += row[j] / (kBorderNudge * kBiomassWeight);
    }
  }
  for (int j = 0; j < count && !sides; ++j) {
    Vector nearby = found.biomass;
    nearby[free_[j]] *= 1 + kBorderNudge;
    const double change = invasion(kernel, nearby, invader_) - found.value.real();
    result(count, j) = change / (kBorderNudge * kBiomassWeight);
  }
  for (int axis = 0; axis < 2; ++axis) {
    Position position{found.point[count], found.point[count + 1]};
    const double nudge = position[axis] < 0.5 ? kBorderNudge : -kBorderNudge;
    position[axis] += nudge;
    Kernel other(plane_.model_at(position));
    const Vector growth = relative_growth(other, found.biomass, free_);
    for (int i = 0; i < count; ++i) {
      result(i, count + axis) = (growth[i] - found.residual[i]) / nudge;
    }
    const double change =
        sides ? sides->weigh(difference(relative_slopes(other, found.biomass, free_), slopes))
              : invasion(other, found.biomass, invader_) - found.value.real();
    result(count, count + axis) = change / nudge;
  }
  return result;
}

BorderPoint BorderEquations::describe(const Found& found) const {
  Kernel& kernel = *found.kernel;
  Eigenvalues others = found.residents;
  if (invader_ >= 0 && !free_.empty()) {
    const Matrix slopes = relative_slopes(kernel, found.biomass, free_);
    others = all_finite(slopes.values) ? eigenvalues(slopes, plane_.solver) : Eigenvalues{1};
  }
  for (int i = 0; i < kernel.size(); ++i) {
    if (found.biomass[i] > 0 || kernel.is_constant(i)) continue;
    others.emplace_back(invasion(kernel, found.biomass, i));
  }
  double highest = -kInfinity, largest = 0;
  for (const Complex value : others) {
    if (value == found.value || value == std::conj(found.value)) continue;
    highest = std::max(highest, value.real());
    if (std::isfinite(value.real())) largest = std::max(largest, std::abs(value));
  }
  return {{found.point[free_.size()], found.point[free_.size() + 1]},
          std::abs(found.value.imag()),
          highest < 1e-9 * largest};
}

}  // namespace trophodyn

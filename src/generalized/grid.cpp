#include "generalized/grid.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "core/matrix.h"
#include "core/vector.h"
#include "generalized/model.h"

namespace trophodyn {
namespace {

// A difference that is this small beside its terms is rounding error.
constexpr double kCancelled = 1e-13;

std::size_t points(const Vector& axis) { return std::max<std::size_t>(axis.size(), 1); }

double value_at(const Vector& axis, std::size_t index) {
  return axis.empty() ? 0 : axis[index % axis.size()];
}

double within(const Vector& axis, double share) {
  if (axis.empty()) return 0;
  const auto [low, high] = std::minmax_element(axis.begin(), axis.end());
  return *low + share * (*high - *low);
}

// Gaussian elimination that finds a whole column cancelled. A pivot that is merely small does not
// count, since a long chain has one and may still be stable.
bool cancels(Matrix a) {
  const int size = a.rows;
  Matrix terms = a;
  for (double& term : terms.values) term = std::abs(term);
  for (int k = 0; k < size; ++k) {
    int pivot = k;
    for (int i = k; i < size; ++i) {
      if (std::abs(a(i, k)) <= kCancelled * terms(i, k)) a(i, k) = 0;
      if (std::abs(a(i, k)) > std::abs(a(pivot, k))) pivot = i;
    }
    if (a(pivot, k) == 0) return true;
    for (int j = k; j < size; ++j) {
      std::swap(a(k, j), a(pivot, j));
      std::swap(terms(k, j), terms(pivot, j));
    }
    for (int j = k + 1; j < size; ++j) {
      if (std::abs(a(k, j)) <= kCancelled * terms(k, j)) continue;
      const double factor = a(k, j) / a(k, k);
      for (int i = k + 1; i < size; ++i) {
        const double change = factor * a(i, k);
        a(i, j) -= change;
        terms(i, j) = std::max(terms(i, j), std::abs(change));
      }
    }
  }
  return false;
}

}  // namespace

std::size_t ExponentGrid::line_length() const { return points(production); }
std::size_t ExponentGrid::lines() const { return points(feeding) * points(mortality); }
double ExponentGrid::feeding_at(std::size_t line) const { return value_at(feeding, line); }

double ExponentGrid::mortality_at(std::size_t line) const {
  return value_at(mortality, line / points(feeding));
}

void ExponentGrid::apply(GeneralizedModel& model, double production_value, double feeding_value,
                         double mortality_value) const {
  for (GeneralizedSpecies& species : model.species) {
    if (!production.empty()) species.production = production_value;
    if (!feeding.empty()) species.feeding = feeding_value;
    if (!mortality.empty()) species.mortality = mortality_value;
  }
}

void ExponentGrid::apply(GeneralizedModel& model, std::size_t index) const {
  const std::size_t line = index / line_length();
  apply(model, value_at(production, index), feeding_at(line), mortality_at(line));
}

// The determinant is a polynomial in the exponents: if it vanishes at two arbitrary points, it
// vanishes everywhere.
bool always_singular(const GeneralizedModel& model, const ExponentGrid& grid) {
  GeneralizedModel probe = model;
  for (GeneralizedSpecies& species : probe.species) species.turnover = 1;
  for (const double share : {0.2718281828, 0.8414709848}) {
    grid.apply(probe, within(grid.production, share), within(grid.feeding, std::sqrt(share)),
               within(grid.mortality, std::cos(share)));
    if (!cancels(jacobian(probe))) return false;
  }
  return true;
}

}  // namespace trophodyn

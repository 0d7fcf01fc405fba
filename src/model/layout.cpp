#include "model/layout.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "core/vector-ops.h"
#include "core/vector.h"
#include "model/equations.h"

namespace trophodyn {
namespace {

// The knee (see layout.h) is this share of a variable's usual size. A lower knee keeps relative
// accuracy further down, but a variable that rises from 0 then needs steps too short to change the
// time late in a long run.
constexpr double kKneeShare = 1e-6;

}  // namespace

Layout::Layout(const Equations& equations, const Vector& usual) {
  for (int i = 0; i < equations.size; ++i) {
    if (!equations.is_open(i)) continue;
    knee_.resize(equations.size);
    knee_[i] = std::max(kKneeShare * usual[i], kNothing);
  }
  for (const double knee : knee_) origin_.push_back(std::log(knee));
}

Layout Layout::of(const std::vector<int>& kept) const {
  Layout part;
  if (knee_.empty()) return part;
  part.knee_ = select(knee_, kept);
  part.origin_ = select(origin_, kept);
  return part;
}

double Layout::coordinate(int variable, double log_biomass) const {
  if (!is_open(variable)) return log_biomass;
  const double origin = origin_[variable], height = log_biomass - origin;
  return height > 40 ? log_biomass : origin + std::asinh(std::exp(height) / 2);
}

double Layout::log_biomass(int variable, double coordinate, double resolution) const {
  if (!is_open(variable)) return coordinate;
  const double height = coordinate - origin_[variable];
  return height <= resolution ? -kInfinity : coordinate + std::log(-std::expm1(-2 * height));
}

double Layout::floor(int variable, double threshold) const {
  return is_open(variable) ? origin_[variable] - 2 : std::log(threshold);
}

double Layout::floor_below(int variable, double coordinate, double threshold) const {
  double highest = floor(variable, threshold);
  const double near_knee = origin_[variable] + 5, extinct = std::log(threshold);
  if (coordinate > near_knee + 1 && knee_[variable] > kNothing) highest = near_knee;
  return extinct > near_knee && coordinate > extinct + 0.1 ? extinct : highest;
}

void Layout::expand(const double* coordinates, Vector& biomass) const {
  vector_ops().exponentials(coordinates, biomass.data(), static_cast<int>(biomass.size()));
  for (std::size_t i = 0; i < knee_.size(); ++i) {
    const double height = coordinates[i] - origin_[i];
    if (knee_[i] > 0 && height < 20) biomass[i] = 2 * knee_[i] * std::sinh(std::max(height, 0.0));
  }
}

double Layout::stretch(int variable, double biomass) const {
  return is_open(variable) ? std::hypot(biomass, 2 * knee_[variable]) : biomass;
}

}  // namespace trophodyn

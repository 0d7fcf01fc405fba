#include "parameterise/allometry.h"

#include <cmath>
#include <cstddef>

#include "core/vector.h"

namespace trophodyn {

Allometry fit_allometry(const Vector& mass, const Vector& rate) {
  if (mass.empty()) return {};
  const auto count = static_cast<double>(mass.size());
  // Log masses are taken relative to the first, so that equal masses give a slope of exactly 0 / 0,
  // which is NaN, and not one made of rounding errors.
  const double origin = std::log(mass[0]);
  Vector x = mass, y = rate;
  for (double& value : x) value = std::log(value) - origin;
  for (double& value : y) value = std::log(value);
  const double mean_x = sum(x) / count, mean_y = sum(y) / count;
  for (double& value : x) value -= mean_x;
  for (double& value : y) value -= mean_y;
  const double spread = dot(x, x), slope = dot(x, y) / spread;
  for (std::size_t i = 0; i < y.size(); ++i) y[i] -= slope * x[i];
  return {slope, mean_y - slope * (mean_x + origin), std::sqrt(dot(y, y) / (count - 2) / spread)};
}

}  // namespace trophodyn

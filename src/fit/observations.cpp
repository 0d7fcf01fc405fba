#include "fit/observations.h"

#include <algorithm>
#include <cmath>

#include "core/settings.h"
#include "core/vector.h"

namespace trophodyn {
namespace {

// The log of the chance that a standard normal number is below z. Far in the lower tail, it comes
// from the asymptotic series.
double log_normal_below(double z) {
  if (z > 0) return std::log1p(-std::erfc(z / std::sqrt(2.0)) / 2);
  if (z > -30) return std::log(std::erfc(-z / std::sqrt(2.0)) / 2);
  return -z * z / 2 - std::log(-z * std::sqrt(2 * kPi)) - 1 / (z * z);
}

}  // namespace

Observations::Observations(const Settings& settings)
    : value(settings.numbers("observed")),
      root_weight(settings.numbers("root_weight", count())),
      censored(settings.numbers("censored", count())),
      power(settings.number("power")) {}

NormalTail::NormalTail(double z)
    : log_chance(log_normal_below(z)),
      slope(std::exp(-z * z / 2 - log_chance) / std::sqrt(2 * kPi)),
      curvature(z > -30 ? std::max(slope * (z + slope), 0.0) : 1 - 1 / (z * z)) {}

}  // namespace trophodyn

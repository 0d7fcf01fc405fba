// Searches in one dimension.
#pragma once

#include <algorithm>
#include <cmath>

namespace trophodyn {

struct Sample {
  double at;
  double value;
};

// A zero between two samples of opposite sign, by Chandrupatla's method: inverse quadratic
// interpolation where the function looks smooth, and bisection elsewhere.
template <class Function>
double find_root(const Function& function, Sample latest, Sample other, double tolerance) {
  double share = 0.5;
  for (int iteration = 0; iteration < 200; ++iteration) {
    const double width = std::abs(other.at - latest.at);
    if (width <= 2 * tolerance || latest.value == 0 || other.value == 0) break;
    share = std::clamp(share, tolerance / width, 1 - tolerance / width);
    const double at = latest.at + share * (other.at - latest.at);
    const Sample fresh{at, function(at)};
    Sample dropped = latest;
    if ((fresh.value < 0) != (latest.value < 0)) std::swap(dropped, other);
    latest = fresh;
    const double a = latest.value, b = other.value, c = dropped.value;
    const double along = (latest.at - other.at) / (dropped.at - other.at);
    const double rise = (a - b) / (c - b);
    const double reach = (dropped.at - latest.at) / (other.at - latest.at);
    const bool smooth = rise * rise < along && (1 - rise) * (1 - rise) < 1 - along;
    share = smooth ? a / (b - a) * c / (b - c) + reach * a / (c - a) * b / (c - b) : 0.5;
  }
  return std::abs(latest.value) < std::abs(other.value) ? latest.at : other.at;
}

constexpr double kSection = 0.3819660112501051;

// The lowest point of a function with one dip between two bounds, by golden sections. Each round
// narrows the interval to 0.618 of its length.
template <class Function>
Sample find_minimum(const Function& function, double low, double high, int rounds, Sample best) {
  for (int round = 0; round < rounds; ++round) {
    const double far_end = best.at - low > high - best.at ? low : high;
    Sample trial{best.at + kSection * (far_end - best.at), 0};
    trial.value = function(trial.at);
    if (trial.value < best.value) std::swap(trial, best);
    (trial.at < best.at ? low : high) = trial.at;
  }
  return best;
}

// The same, where no point between the bounds is known yet.
template <class Function>
Sample find_minimum(const Function& function, double low, double high, int rounds) {
  const double first = low + kSection * (high - low);
  return find_minimum(function, low, high, rounds, {first, function(first)});
}

}  // namespace trophodyn

// A number that carries its derivatives in a few directions. A function that is written once as a
// template then gives its value with doubles, and its exact slopes with Duals.
#pragma once

#include <array>
#include <cmath>

namespace trophodyn {

template <int N>
struct Dual {
  // Not explicit, so that formulas can mix duals with constants.
  constexpr Dual(double constant = 0) : value(constant) {}  // NOLINT(google-explicit-constructor)

  // A number with a slope of 1 in `direction`. If `direction` is out of range, every slope is 0.
  static Dual along(int direction, double value) {
    Dual seeded(value);
    if (direction >= 0 && direction < N) seeded.slope[direction] = 1;
    return seeded;
  }

  // A function of this number, given the function's value and derivative.
  Dual through(double result, double derivative) const {
    Dual out(result);
    for (int k = 0; k < N; ++k) out.slope[k] = derivative * slope[k];
    return out;
  }
  // A function of this number and `other`, given the function's value and its derivative in each.
  Dual through(const Dual& other, double result, double by_this, double by_other) const {
    Dual out(result);
    for (int k = 0; k < N; ++k) out.slope[k] = by_this * slope[k] + by_other * other.slope[k];
    return out;
  }

  friend Dual operator-(const Dual& x) { return x.through(-x.value, -1); }
  friend Dual operator+(const Dual& x, const Dual& y) {
    return x.through(y, x.value + y.value, 1, 1);
  }
  friend Dual operator-(const Dual& x, const Dual& y) {
    return x.through(y, x.value - y.value, 1, -1);
  }
  friend Dual operator*(const Dual& x, const Dual& y) {
    return x.through(y, x.value * y.value, y.value, x.value);
  }
  friend Dual operator*(const Dual& x, double y) { return x.through(x.value * y, y); }
  friend Dual operator*(double x, const Dual& y) { return y * x; }
  friend Dual operator/(const Dual& x, const Dual& y) {
    const double inverse = 1 / y.value, ratio = x.value * inverse;
    return x.through(y, ratio, inverse, -ratio * inverse);
  }
  Dual& operator+=(const Dual& other) { return *this = *this + other; }
  Dual& operator*=(const Dual& other) { return *this = *this * other; }

  friend Dual exp(const Dual& x) {
    const double result = std::exp(x.value);
    return x.through(result, result);
  }
  // The base must be above 0.
  friend Dual pow(const Dual& x, const Dual& power) {
    const double logarithm = std::log(x.value), result = std::exp(power.value * logarithm);
    return x.through(power, result, power.value * result / x.value, result * logarithm);
  }

  double value;
  std::array<double, N> slope{};
};

inline double value_of(double x) { return x; }
template <int N>
double value_of(const Dual<N>& x) {
  return x.value;
}

// Whether a number is this constant, so that work on it can be skipped.
inline bool is_constant(double x, double constant) { return x == constant; }
template <int N>
bool is_constant(const Dual<N>& x, double constant) {
  return x.value == constant && x.slope == std::array<double, N>{};
}

}  // namespace trophodyn

#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

namespace trophodyn {

enum class Role : std::uint8_t {
  population,  // it is alive, so it is counted, and can die out
  pool,        // it is matter, but not alive
  auxiliary    // it is no amount of matter, and may be negative
};

inline constexpr std::array kRoleNames{"population", "pool", "auxiliary"};

// One row of a model's table of variables.
//
// The core holds every variable as a number that is never negative. That number is the variable's
// *level*, though most of the code calls it biomass. For a population or a pool, the level is the
// value itself. For an auxiliary, whose value may be negative, the level is exp(asinh(value /
// scale)). Each solver can then treat an auxiliary as a population that never dies out, and only
// formulas and the glue see its value. For a `positive` auxiliary, log(value / scale) takes the
// place of value / scale in that formula.
struct Variable {
  Role role = Role::population;
  bool constant = false;
  // An *open* variable can receive an inflow while it is empty. Any other variable is *closed*:
  // once at 0, it stays there.
  bool open = false;
  // These two are for an auxiliary: its usual size, and the value that it starts from.
  double scale = 1;
  double start = 0;
  // An *inner* auxiliary describes what a species is like, such as the ages of a stock. Its level
  // is 1 in the balanced state that the model was built at. A state that a user gives need not
  // include it.
  bool inner = false;
  // A stock's stanzas, or age groups, live and die together. For each stanza and each of their
  // inner variables, this is the position of the stock's youngest stanza in the whole model.
  int stock = -1;
  bool positive = false;

  bool is_auxiliary() const { return role == Role::auxiliary; }

  double value(double level) const {
    if (!is_auxiliary()) return level;
    return positive ? scale * std::exp((level - 1 / level) / 2) : scale * (level - 1 / level) / 2;
  }
  double level(double value) const {
    if (!is_auxiliary()) return value;
    // A positive auxiliary that is given as 0 starts at a trace.
    const double ratio = value / scale;
    return std::exp(std::asinh(positive ? std::log(std::max(ratio, 1e-13)) : ratio));
  }
  // d value / d level.
  double slope(double level) const {
    return is_auxiliary() ? (positive ? value(level) : scale) * (1 + 1 / (level * level)) / 2 : 1;
  }
  // The second derivative over the first.
  double bend(double level) const {
    if (!is_auxiliary()) return 0;
    return (positive ? (1 + 1 / (level * level)) / 2 : 0) - 2 / (level * (level * level + 1));
  }
};

}  // namespace trophodyn

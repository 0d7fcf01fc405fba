#pragma once

#include <cstddef>

#include "core/vector.h"
#include "generalized/model.h"

namespace trophodyn {

// Each value of an axis is given to every species at once. An empty axis counts as one point, at
// which every species keeps its own exponent. Production varies fastest and mortality slowest; a
// *line* is all the points that differ only in production.
struct ExponentGrid {
  Vector production;
  Vector feeding;
  Vector mortality;

  std::size_t line_length() const;
  std::size_t lines() const;
  std::size_t size() const { return line_length() * lines(); }

  // The coordinates of a line; 0 on an empty axis.
  double feeding_at(std::size_t line) const;
  double mortality_at(std::size_t line) const;

  // Gives the model these exponents, on the axes that are not empty.
  void apply(GeneralizedModel& model, double production_value, double feeding_value,
             double mortality_value) const;
  void apply(GeneralizedModel& model, std::size_t index) const;
};

// Whether 0 is an eigenvalue throughout the grid's range, as when species share all their resources
// and consumers. No point is then stable.
bool always_singular(const GeneralizedModel& model, const ExponentGrid& grid);

}  // namespace trophodyn

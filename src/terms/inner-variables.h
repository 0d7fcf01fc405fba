// What the terms with inner variables share. model/variable.h explains inner variables and levels.
// Such a term `reads` some species and then its own variables, by their positions from 1. A species
// that was removed from the model has a 0.
#pragma once

#include <cstddef>
#include <vector>

#include "core/settings.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/variable.h"

namespace trophodyn {

// An inner variable's value at a level, and the growth of that level when the value has some rate.
template <class T>
T inner_value(const T& level) {
  return (level - 1 / level) * 0.5;
}
template <class T>
T inner_growth(const T& level, const T& rate) {
  return 2 * rate / (level + 1 / level);
}

// Where the things that a term reads are in a selection; -1 for a species that is not there.
inline std::vector<int> read_positions(const Settings& settings, const Selection& selection) {
  std::vector<int> positions;
  for (const double at : settings.numbers("reads")) {
    positions.push_back(at == 0 ? -1 : selection.position(Per::species, static_cast<int>(at) - 1));
  }
  return positions;
}

// Adds a term's inner variables, after checking what it reads.
inline void add_inner_variables(const Settings& settings, std::size_t species, int variables,
                                Equations& equations) {
  const Vector& reads = settings.numbers("reads", static_cast<int>(species) + variables);
  const Vector& start = settings.numbers("start", variables);
  Settings::check(all_finite(start), "terms");
  for (std::size_t k = 0; k < reads.size(); ++k) {
    const bool is_species = reads[k] >= 0 && reads[k] <= equations.species;
    Settings::check(k < species ? is_species : reads[k] == equations.size + 1, "reads");
    if (k < species) continue;
    equations.add_variable({Role::auxiliary, false, false, 1, start[k - species], true});
  }
}

}  // namespace trophodyn

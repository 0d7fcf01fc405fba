// What a run must do for the variables that can be fed while empty.
#pragma once

#include <vector>

#include "dynamics/simulate.h"

namespace trophodyn {

// A layout for the run as it stands. Each knee lies far below its variable, or below what an empty
// one is about to receive, but never so low that the variable would pass it faster than the clock
// can follow.
Layout layout_at(const Model& model, const RunSettings& run, double time, const Vector& biomass);

// For work that keeps one layout throughout, the layouts to try in turn. The first follows a
// variable to any depth; the second, which only a model with open variables has, lets a flow start
// suddenly into one that is all but empty.
std::vector<Layout> lasting_layouts(const Model& model, const RunSettings& run,
                                    const Vector& biomass);

// The open species that are down to their thresholds of extinction, and that only such species
// feed.
std::vector<int> lost_open_species(const Model& model, const RunSettings& run, double time,
                                   const Vector& biomass);

}  // namespace trophodyn

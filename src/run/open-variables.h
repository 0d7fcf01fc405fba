// What a run must do for open variables: those that can receive an inflow while they are empty.
// model/layout.h explains their coordinates and their knees.
#pragma once

#include <vector>

#include "core/vector.h"
#include "model/layout.h"
#include "model/model.h"
#include "run/run-settings.h"

namespace trophodyn {

// A layout for the run's current state. Each knee lies far below its variable's biomass or, for an
// empty variable, below what it is about to receive. But no knee is so low that passing it would
// need a step too short to change the time.
Layout layout_at(const Model& model, const RunSettings& run, double time, const Vector& biomass);

// The layouts to try in turn, for work that cannot change its layout midway. The first keeps a
// variable accurate however small it gets. The second, given only if the model has open variables,
// copes with a flow that starts suddenly into a nearly empty variable.
std::vector<Layout> lasting_layouts(const Model& model, const RunSettings& run,
                                    const Vector& biomass);

// The open species that are down to their thresholds of extinction, and that only such species
// feed.
std::vector<int> lost_open_species(const Model& model, const RunSettings& run, double time,
                                   const Vector& biomass);

}  // namespace trophodyn

// The allometric model of Yodzis and Innes (1992) and Brose, Williams and Martinez (2006).
#pragma once

#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"
#include "model/model.h"

namespace trophodyn {

// The web needs masses, and a path from a basal species to every other. Its weights share out each
// consumer's preferences. The settings are the numbers of bioenergetic_model() in R, each with one
// value or one for each species, and the competing pairs. `efficiency` is by link.
Model bioenergetic_model(const Web& web, const Settings& settings, const Vector& efficiency);

// Masses that are 1 for the basal species, and rise by `ratio` with each trophic level.
Vector masses_by_level(const Web& web, double ratio);

}  // namespace trophodyn

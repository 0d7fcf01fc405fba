#pragma once

#include "core/vector.h"
#include "core/web.h"

namespace trophodyn {

// A species' trophic level is one more than the mean level of its resources, itself included if it
// is a cannibal; 1 without resources. A species with no path from a basal one gets NaN, and is left
// out of its consumers' means. The cost follows the links, plus a dense solve for each group joined
// by loops.
Vector trophic_levels(const Web& web);

// The same, with each resource counted by the weight of its link.
Vector weighted_trophic_levels(const Web& web);

// For each species, the number of species along the longest chain up to it from a basal one.
// Self-links are ignored; NaN in or above a longer loop.
Vector longest_chain_levels(const Web& web);

}  // namespace trophodyn

#pragma once

#include <vector>

#include "core/web.h"

namespace trophodyn {

// The part of the web among the species marked in `kept`, renumbered in order.
Web keep_species(const Web& web, const std::vector<char>& kept);

// For each species its trophic species, numbered from 0 in order of first appearance. Species
// share one when they have the same resources and the same consumers, cannibal links included.
std::vector<int> trophic_groups(const Web& web);

// Keeps only the first species of each trophic species, with its own mass, biomass and link
// weights.
Web merge_trophic_species(const Web& web);

// Without the species that are linked to no other.
Web drop_isolated(const Web& web);

}  // namespace trophodyn

#pragma once

#include <vector>

#include "core/interrupt.h"
#include "core/web.h"

namespace trophodyn {

// The strongly connected component of each species, from 0.
std::vector<int> loop_groups(const Web& web);

// Goes through the links in order and cuts each that still lies on a loop. Gives their indices.
std::vector<int> cut_loops(const Web& web, const Interrupt& interrupt);

}  // namespace trophodyn

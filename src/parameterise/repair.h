#pragma once

#include "core/interrupt.h"
#include "core/vector.h"
#include "core/web.h"
#include "parameterise/balance.h"

namespace trophodyn {

// The biomasses at which no species' feeding passes `settings.max_feeding` (Pimenov 2022, section
// 2.5). `reference` is the balance at the given biomasses with no basal self-limitation. The web
// has no loops, and feeding is linear.
Vector repaired_biomass(const Web& web, const BalanceSettings& settings, const Balance& reference,
                        const Interrupt& interrupt);

}  // namespace trophodyn

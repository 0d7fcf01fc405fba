#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/interrupt.h"
#include "generalized/grid.h"
#include "generalized/model.h"

namespace trophodyn {

// A verdict is 1 for stable, 0 for not stable, or this.
constexpr std::uint8_t kDoubt = 2;

// Settles whole regions of doubtful points, each by a certificate made at one point within it.
// `verdicts` are those of the grid's lines from `first_line` on. Points near a border between
// verdicts are left in doubt, and so are all points where certificates would not save time. A
// certificate is taken to cost as much as judging `break_even` points by other means.
void settle_regions(const GeneralizedModel& model, const ExponentGrid& grid, std::size_t first_line,
                    int break_even, std::vector<std::uint8_t>& verdicts,
                    const Interrupt& interrupt);

}  // namespace trophodyn

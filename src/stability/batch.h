#pragma once

#include <optional>
#include <vector>

#include "core/scratch.h"
#include "core/vector.h"
#include "stability/spectrum.h"

namespace trophodyn {

// The QR algorithm on several matrices at once, one in each lane of a SIMD register.

// For more species a register's worth of matrices does not fit the cache.
constexpr int kLargestInLanes = 400;
inline bool fits_lanes(const BalancedForm& form) { return form.size <= kLargestInLanes; }

// For each of at most lanes_in_use() matrices, the largest real part of its eigenvalues as a share
// of its largest entry, or else the first found that is at least `enough`. It is NaN where the
// iteration stalls, and for a matrix that does not fit. No result depends on the other
// matrices, but all take as long as the largest.
Vector leading_shares(const std::vector<BalancedForm>& forms, double enough, Scratch& scratch);

// What stability_class() would say of each matrix. The result is empty for a matrix that is too
// close to neutral to be sure.
std::vector<std::optional<StabilityClass>> clear_classes(const std::vector<BalancedForm>& forms,
                                                         Scratch& scratch);

}  // namespace trophodyn

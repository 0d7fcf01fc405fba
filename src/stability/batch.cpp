#include "stability/batch.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "core/instruction-set.h"
#include "core/matrix.h"
#include "core/scratch.h"
#include "core/vector.h"
#include "stability/kernel.h"
#include "stability/spectrum.h"

namespace trophodyn {
namespace {

// Returns the factor by which the entries were scaled.
double write_lane(const BalancedForm& form, double* lane, int stride, int lanes) {
  double largest = 0;
  for (const Matrix& block : form.blocks) largest = std::max(largest, largest_entry(block));
  const double scale = 1 / binary_unit(largest);
  for (const Matrix& block : form.blocks) {
    for (int j = 0; j < block.cols; ++j) {
      for (int i = 0; i < block.rows; ++i) lane[(j * stride + i) * lanes] = scale * block(i, j);
    }
    lane += block.rows * (stride + 1) * lanes;
  }
  return scale;
}

}  // namespace

Vector leading_shares(const std::vector<BalancedForm>& forms, double enough, Scratch& scratch) {
  const int count = static_cast<int>(forms.size()), lanes = lanes_in_use();
  QrJob job{};
  for (int l = 0; l < count; ++l) {
    if (fits_lanes(forms[l])) job.own_size[l] = forms[l].size;
    job.size = std::max(job.size, job.own_size[l]);
  }
  const int stride = lane_stride(job.size);
  job.matrices = scratch.reserve(stride * (job.size + kSpareColumns) * lanes);
  std::fill_n(job.matrices, stride * job.size * lanes, 0.0);
  double unit[kMaxLanes] = {}, leading[kMaxLanes];
  for (int l = 0; l < count; ++l) {
    if (job.own_size[l] == 0) continue;
    unit[l] = forms[l].largest_entry * write_lane(forms[l], job.matrices + l, stride, lanes);
    job.enough[l] = enough * unit[l];
  }
  copy_in_use(kBaselineQr, kAvx2Qr, kAvx512Qr)(job, leading);
  Vector shares(count);
  for (int l = 0; l < count; ++l) shares[l] = unit[l] > 0 ? leading[l] / unit[l] : kMissing;
  return shares;
}

std::vector<std::optional<StabilityClass>> clear_classes(const std::vector<BalancedForm>& forms,
                                                         Scratch& scratch) {
  const Vector shares = leading_shares(forms, 2 * kSurelyUnstable, scratch);
  std::vector<std::optional<StabilityClass>> classes(forms.size());
  for (std::size_t k = 0; k < forms.size(); ++k) {
    if (shares[k] < kSurelyStable || shares[k] > kSurelyUnstable)
      classes[k] = classify(shares[k], 1);
  }
  return classes;
}

}  // namespace trophodyn

#include "generalized/profile.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/error.h"
#include "core/instruction-set.h"
#include "core/interrupt.h"
#include "core/vector.h"
#include "generalized/grid.h"
#include "generalized/kernel.h"
#include "generalized/model.h"
#include "generalized/regions.h"
#include "generalized/routh.h"
#include "stability/batch.h"
#include "stability/spectrum.h"

namespace trophodyn {
namespace {

// These apply when Routh's test needs separate polynomials for each point. From kFewestForRegions
// species up, certificates for whole regions are tried before Routh's test. Above
// kMostForPointwiseRouth species, Routh's test is skipped, because the QR algorithm is as quick.
constexpr std::size_t kFewestForRegions = 36, kMostForPointwiseRouth = 90;
// A certificate costs about as much as judging this many points in each way.
constexpr int kPointsByQr = 10, kPointsByRouth = 40;

int doubts_among(const std::uint8_t* verdicts, int count, std::size_t stride) {
  int doubts = 0;
  for (int k = 0; k < count; ++k) doubts += verdicts[k * stride] == kDoubt ? 1 : 0;
  return doubts;
}

}  // namespace

// Returns false, and stops, if the model proves to be singular throughout. `probed` says that this
// has been ruled out already.
bool Profiler::try_routh(const ExponentGrid& grid, std::size_t begin, std::size_t end, bool probed,
                         const Interrupt& interrupt) {
  plan_.set_model(model_, grid);
  const std::size_t length = grid.line_length();
  const RouthKernel routh = copy_in_use(kBaselineRouth, kAvx2Routh, kAvx512Routh);
  const int width = lanes_in_use();
  for (std::size_t first = 0; first < length; first += plan_.points_per_job()) {
    const int points = std::min<std::size_t>(plan_.points_per_job(), length - first);
    plan_.set_points(grid, first, points);
    for (std::size_t line = begin; line < end; line += width) {
      interrupt();
      const int lanes = std::min<std::size_t>(width, end - line);
      std::uint8_t* const corner = &verdicts_[(line - begin) * length + first];
      // A lone undecided point is left to the QR algorithm, which is quicker because it can fill
      // its other lanes with points from elsewhere.
      if (points == 1 && length > 1 && doubts_among(corner, lanes, length) < std::min(lanes, 2))
        continue;
      LaneVerdicts found[kMaxPoints];
      routh(plan_.job(grid, line, lanes), scratch_.reserve(width * plan_.scratch_size()), found);
      unsigned decided = 0;
      for (int point = 0; point < points; ++point) {
        const unsigned known = found[point].stable | found[point].unstable;
        decided |= known;
        for (int lane = 0; lane < lanes; ++lane) {
          std::uint8_t& verdict = corner[lane * length + point];
          verdict = known >> lane & 1 ? found[point].stable >> lane & 1 : verdict;
        }
      }
      if (probed || decided + 1 == 1U << width) continue;
      if (always_singular(model_, grid)) return false;
      probed = true;
    }
  }
  return true;
}

void Profiler::settle_doubts(const Variation& vary, const Interrupt& interrupt) {
  const auto lanes = static_cast<std::size_t>(lanes_in_use());
  auto next = std::find(verdicts_.begin(), verdicts_.end(), kDoubt);
  while (next != verdicts_.end()) {
    std::size_t points[kMaxLanes];
    std::vector<BalancedForm> forms;
    // Large matrices are solved one by one, and would only take up memory while they wait.
    do {
      interrupt();
      points[forms.size()] = next - verdicts_.begin();
      vary(model_, points[forms.size()]);
      forms.emplace_back(jacobian(model_));
      next = std::find(next + 1, verdicts_.end(), kDoubt);
    } while (next != verdicts_.end() && forms.size() < lanes && fits_lanes(forms.back()));
    doubts_ += forms.size();
    const Vector shares = leading_shares(forms, -kNeutralBand / 2, scratch_);
    for (std::size_t k = 0; k < forms.size(); ++k) {
      const StabilityClass verdict =
          std::isnan(shares[k]) ? stability_class(forms[k]) : classify(shares[k], 1);
      verdicts_[points[k]] = verdict == StabilityClass::stable;
    }
  }
}

const std::vector<std::uint8_t>& Profiler::verdicts(const GeneralizedModel& model,
                                                    const ExponentGrid& grid, std::size_t begin,
                                                    std::size_t end, const Interrupt& interrupt) {
  require(!model.main.empty(), "A generalized model needs at least one species.");
  model_ = model;
  verdicts_.assign((end - begin) * grid.line_length(), kDoubt);
  // Routh's plan varies mortality on the diagonal alone, but recycled deaths lie off it. A single
  // exponent can be put into the model instead.
  const bool recycles = !model.returns.empty() && !grid.mortality.empty();
  const std::size_t size = model.main.size();
  const bool pointwise =
      size >= kFewestForRegions && grid.line_length() > 1 && !shares_polynomials(model);
  const bool uses_routh = size <= (pointwise ? kMostForPointwiseRouth : kLargestForRouth) &&
                          !(recycles && grid.mortality.size() > 1);
  const bool regions_first = pointwise || !uses_routh;
  bool may_be_stable = !regions_first || !always_singular(model, grid);
  if (may_be_stable && regions_first) {
    settle_regions(model, grid, begin, uses_routh ? kPointsByRouth : kPointsByQr, verdicts_,
                   interrupt);
  }
  if (may_be_stable && uses_routh && recycles) {
    grid.apply(model_, 0);
    may_be_stable =
        try_routh({grid.production, grid.feeding, {}}, begin, end, regions_first, interrupt);
  } else if (may_be_stable && uses_routh) {
    may_be_stable = try_routh(grid, begin, end, regions_first, interrupt);
  }
  if (may_be_stable) {
    if (!regions_first) settle_regions(model, grid, begin, kPointsByQr, verdicts_, interrupt);
    const std::size_t offset = begin * grid.line_length();
    settle_doubts(
        [&](GeneralizedModel& point, std::size_t index) { grid.apply(point, offset + index); },
        interrupt);
  } else {
    std::fill(verdicts_.begin(), verdicts_.end(), 0);
  }
  return verdicts_;
}

const std::vector<std::uint8_t>& Profiler::verdicts(const GeneralizedModel& model,
                                                    std::size_t count, const Variation& vary,
                                                    const Interrupt& interrupt) {
  model_ = model;
  verdicts_.assign(count, kDoubt);
  settle_doubts(vary, interrupt);
  return verdicts_;
}

std::size_t Profiler::count_stable(const GeneralizedModel& model, const ExponentGrid& grid,
                                   const Interrupt& interrupt) {
  const std::vector<std::uint8_t>& stable = verdicts(model, grid, 0, grid.lines(), interrupt);
  return std::count(stable.begin(), stable.end(), 1);
}

}  // namespace trophodyn

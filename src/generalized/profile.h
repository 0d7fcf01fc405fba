#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "core/interrupt.h"
#include "core/scratch.h"
#include "generalized/grid.h"
#include "generalized/model.h"
#include "generalized/routh.h"

namespace trophodyn {

// Decides where a generalized model is stable; neutral is not stable. Routh's test and
// certificates for whole regions settle what they safely can, and the QR algorithm the rest. It
// keeps scratch space, so make one for each thread and reuse it from web to web.
class Profiler {
 public:
  // 1 or 0 for each point of the lines begin ... end - 1. Valid until the next call.
  const std::vector<std::uint8_t>& verdicts(const GeneralizedModel& model, const ExponentGrid& grid,
                                            std::size_t begin, std::size_t end,
                                            const Interrupt& interrupt);
  std::size_t count_stable(const GeneralizedModel& model, const ExponentGrid& grid,
                           const Interrupt& interrupt);

  // The verdicts of `count` variants of a model: `vary` gives a copy the exponents of one of them.
  using Variation = std::function<void(GeneralizedModel& model, std::size_t index)>;
  const std::vector<std::uint8_t>& verdicts(const GeneralizedModel& model, std::size_t count,
                                            const Variation& vary, const Interrupt& interrupt);

  // How many points have needed the QR algorithm so far.
  std::size_t doubts() const { return doubts_; }

 private:
  bool try_routh(const ExponentGrid& grid, std::size_t begin, std::size_t end, bool probed,
                 const Interrupt& interrupt);
  void settle_doubts(const Variation& vary, const Interrupt& interrupt);

  GeneralizedModel model_;
  RouthPlan plan_;
  Scratch scratch_;
  std::vector<std::uint8_t> verdicts_;
  std::size_t doubts_ = 0;
};

}  // namespace trophodyn

// Observations of a rate, such as a catch or a mortality, as a run has them.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "run/runner.h"

namespace trophodyn {

enum class Observed : std::uint8_t { biomass, caught, fishing, mortality };
inline constexpr std::array kObservedNames{"biomass", "catch", "fishing mortality",
                                           "total mortality"};

// Any term may bear on these rates, so their slopes are differences along the runner's tangents.
class RateReader {
 public:
  explicit RateReader(Runner& runner) : runner_(runner) {}

  // One rate of every species at the runner's time. The first column has the values, and each
  // other one their slopes along a tangent.
  const Matrix& read(Observed rate);

 private:
  void make_kernels();

  Runner& runner_;
  // A kernel of the model, and then one for the model moved a small step along each tangent. A
  // kernel is null where that step does not change the model.
  std::vector<std::unique_ptr<Kernel>> kernels_;
  int edition_ = -1;
  double time_ = kMissing;
  std::array<Matrix, kObservedNames.size()> found_;  // at time_; empty until asked for
};

}  // namespace trophodyn

#pragma once

#include <array>
#include <cstdint>

#include "attractor/observe.h"

namespace trophodyn {

enum class Regime : std::uint8_t {
  steady,
  periodic,
  quasi_periodic,
  chaotic,
  unresolved,
  extinct,
  diverged,
  failed
};
inline constexpr std::array kRegimeNames{"steady",     "periodic", "quasi-periodic", "chaotic",
                                         "unresolved", "extinct",  "diverged",       "failed"};

struct RegimeVerdict {
  Regime regime = Regime::unresolved;
  // The number of cycles of forcing in one period. Without forcing, it is the number of peaks in
  // one period of the species that has fewest.
  int cycles = 0;
  double period = 0;
  // The largest exponent of an unforced cycle, and of a torus, is exactly 0: a displacement along
  // the orbit neither grows nor decays. The estimate of that exponent is not 0 where neighbouring
  // orbits drift apart.
  bool neutral = false;
};

// Classes a completed observation. With `stroboscopic`, its samples are one cycle of forcing apart;
// otherwise the species' maxima are compared. Log biomasses within `tolerance` are the same.
RegimeVerdict classify_regime(const Observation& observation, bool stroboscopic, double tolerance);

}  // namespace trophodyn

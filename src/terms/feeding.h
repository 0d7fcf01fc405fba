#pragma once

#include "model/equations.h"
#include "model/term.h"

namespace trophodyn {

// At a vulnerability of 1, a rare consumer in a foraging arena would eat without limit.
constexpr double kLeastVulnerability = 1.000001;

// What every functional response shares: its parameters, and that its links are the model's.
class FeedingTerm : public Term {
 public:
  void declare(Equations& equations) const override;
  void describe(const Equations& equations, Outline& out) const override;
};

// Notes what keeps Holling's response from being linear.
void describe_holling(const Equations& equations, Outline& out);

}  // namespace trophodyn

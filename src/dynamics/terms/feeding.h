#pragma once

#include "dynamics/term.h"

namespace trophodyn {

// What every functional response shares: its parameters, and that its links are the model's.
class FeedingTerm : public Term {
 public:
  void declare(Equations& equations) const override;
  void describe(const Equations& equations, Outline& out) const override;
};

// Notes what keeps Holling's response from being linear.
void describe_holling(const Equations& equations, Outline& out);

}  // namespace trophodyn

// What follows a removal in a model's dynamics, and what would have happened without it.
#pragma once

#include <cstddef>
#include <vector>

#include "core/interrupt.h"
#include "experiment/removal.h"
#include "model/model.h"
#include "run/run-settings.h"
#include "run/settle.h"

namespace trophodyn {

// The experiment can be copied at any step, and each copy goes on by itself. The model must outlive
// every copy.
class DynamicRemoval {
 public:
  DynamicRemoval(const Model& model, RunSettings settings, double duration);

  // The community from which the first species is removed.
  Sequel start(const Interrupt& interrupt);
  // Runs a control ahead of the next step, so that copies need not each do so. Different controls
  // may be run on different threads.
  void run_control(std::size_t control, const Interrupt& interrupt);
  // What follows when only these species are left.
  Sequel step(const std::vector<bool>& alive, const Interrupt& interrupt);

  // A run from which nothing is ever removed.
  struct Control {
    Outcome outcome;
    bool ahead = false;
  };
  const std::vector<Control>& controls() const { return controls_; }
  const Outcome& now() const { return now_; }

 private:
  Outcome run_on(const Model& model, const Outcome& start, const Interrupt& interrupt) const;

  const Model& model_;
  Model treated_;
  RunSettings settings_;
  double duration_;
  Aftermath keep_fed_;
  Outcome now_;
  std::vector<Control> controls_;
};

}  // namespace trophodyn

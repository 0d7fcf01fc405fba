// Carries out a model's control rules during one run: surveys, advice, and errors in both.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "core/random.h"
#include "core/vector.h"
#include "model/model.h"
#include "run/run-settings.h"
#include "run/runner.h"
#include "terms/control.h"

namespace trophodyn {

// A run's `survey_seed`. It is drawn from a copy of the random stream, so a control rule leaves the
// noise as it was.
inline int survey_seed_of(Random random) { return static_cast<int>(random.bits() >> 33); }

class Controller {
 public:
  // Gives each of the model's rules a record of decisions, which this controller fills in. The
  // rules become the last terms, so that a decision holds in place of any series.
  Controller(Model& model, const RunSettings& settings);

  // Takes the runner to a time, through every survey and decision up to and at it.
  void advance(Runner& runner, double time);
  std::vector<Decisions> decisions() const;

 private:
  struct Rule {
    std::shared_ptr<const ControlTerm> term;
    std::shared_ptr<Decisions> made;
    Vector decision_times, survey_times;
    std::vector<Vector> surveys;  // those taken so far, each like the term's `reads`
  };

  static double next_survey(const Rule& rule);
  static double next_decision(const Rule& rule);
  double error(double size, double time, int purpose) const;
  void survey(Rule& rule, Runner& runner) const;
  void decide(Rule& rule, Runner& runner) const;

  std::vector<Rule> rules_;
  int seed_;
};

}  // namespace trophodyn

// How well some unknowns explain a fit's observations.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "core/interrupt.h"
#include "core/settings.h"
#include "core/vector.h"
#include "fit/problem.h"
#include "fit/series.h"

namespace trophodyn {

struct Score {
  // What a fit minimises. It includes the penalties.
  double deviance = 0;
  // The logarithm of each observation as the model has it.
  Prediction predicted;
  // Rows for the observations, and then one for each penalty. With S for their `slopes` and r for
  // their `values`, half the gradient of the deviance is S'r, and half its expected curvature is
  // S'S.
  Prediction residuals;
};

// Runs tasks 0 ... count - 1, perhaps on several threads.
using ForEach = std::function<void(int count, const std::function<void(int, const Interrupt&)>&)>;
// A ForEach that runs the tasks one after another on the calling thread.
ForEach in_turn(const Interrupt& interrupt);

// The problem must outlive its likelihood.
class Likelihood {
 public:
  explicit Likelihood(const FitProblem& problem) : problem_(problem) {}
  virtual ~Likelihood() = default;

  const Unknowns& unknowns() const { return problem_.unknowns(); }
  int observations() const { return problem_.observations().count(); }
  // Whether the deviance is the sum of the squares of the residuals.
  virtual bool is_sum_of_squares() const = 0;
  // Gives nothing if a run diverges or fails.
  virtual std::optional<Score> score(const Vector& x, const Following& following, bool with_slopes,
                                     const ForEach& for_each) const = 0;

 protected:
  const FitProblem& problem() const { return problem_; }
  // Fills in the last rows of the residuals, and adds them to the deviance.
  void add_penalties(const Vector& x, Score& score) const;

 private:
  const FitProblem& problem_;
};

// All error lies in the observations. `sigma` is the size of that error, which only censored
// observations need.
std::unique_ptr<Likelihood> make_least_squares(const FitProblem& problem, double sigma);
// The dynamics have error too. `errors` are what ErrorSizes takes.
std::unique_ptr<Likelihood> make_filter_likelihood(const FitProblem& problem,
                                                   const Settings& errors);

}  // namespace trophodyn

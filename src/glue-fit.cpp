#include <Rcpp/Lightest>
#include <algorithm>
#include <cstddef>

#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/settings.h"
#include "core/vector.h"
#include "fit/descent.h"
#include "fit/problem.h"
#include "fit/series.h"
#include "glue-model.h"
#include "glue-parallel.h"
#include "glue.h"

using namespace trophodyn;
using Rcpp::_;

// Runs a descent from each column of `starts`: a rough, guided one for each leading positive value
// in the same column of `guidance`, and then a final one without guidance.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fit_descend(const Rcpp::List& model, const Rcpp::List& settings,
                           const Rcpp::List& request, const Rcpp::Function& progress) {
  const FitProblem problem(read_model(model), read_settings(settings));
  const Settings asked = read_settings(request);
  Matrix points = asked.matrix("starts");
  const Matrix& guidance = asked.matrix("guidance");
  require_intact(points.rows == problem.unknowns() && guidance.cols == points.cols, "starts");
  const Descent last{
      {read_control(request)}, asked.number("least_gain"), asked.count("most_steps", 1)};
  Vector sums(points.cols), steps(points.cols);
  const Task task = [&](std::size_t start, int /*worker*/, const Interrupt& interrupt) {
    const int j = static_cast<int>(start);
    Trial trial{Vector(&points(0, j), &points(0, j) + points.rows)};
    for (int stage = 0; stage < guidance.rows && guidance(stage, j) > 0; ++stage) {
      // A guided descent gives only a first guess, so it can be rough.
      Descent rough{
          {last.following.control, guidance(stage, j)}, 0.01, std::min(last.most_steps, 30)};
      rough.following.control.tolerance = 1e-4;
      descend(problem, rough, interrupt, trial);
    }
    descend(problem, last, interrupt, trial);
    std::copy(trial.x.begin(), trial.x.end(), &points(0, j));
    sums[j] = trial.sum_of_squares;
    steps[j] = trial.steps;
  };
  run_tasks(points.cols, asked.count("threads", 1), task,
            [&](std::size_t finished) { progress(static_cast<double>(finished)); });
  return Rcpp::List::create(_["points"] = write_matrix(points), _["sums"] = sums,
                            _["steps"] = steps);
}

// The log predictions and the residuals at `x`, each with its slopes; NULL if a run fails.
// [[Rcpp::export(rng = false)]]
SEXP cpp_fit_evaluate(const Rcpp::List& model, const Rcpp::List& settings,
                      const Rcpp::List& request) {
  const FitProblem problem(read_model(model), read_settings(settings));
  const Vector x = read_vector(request, "x", problem.unknowns());
  const Following following{read_control(request), read_number(request, "guidance")};
  Prediction predicted;
  if (!problem.predict(x, following, true, r_interrupt(), predicted)) return R_NilValue;
  const Prediction residuals = problem.residuals(x, predicted);
  return Rcpp::List::create(
      _["values"] = predicted.values, _["slopes"] = write_matrix(predicted.slopes),
      _["residuals"] = residuals.values, _["residual_slopes"] = write_matrix(residuals.slopes));
}

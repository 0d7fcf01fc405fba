// Models on a landscape. Each function takes the list from space_core(), and a request with the
// `state`, as a matrix of variables by patches, and the `threads`.
#include <Rcpp/Lightest>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "glue-model.h"
#include "glue-parallel.h"
#include "glue.h"
#include "model/model.h"
#include "model/variable.h"
#include "run/runner.h"
#include "run/steady.h"
#include "solver/block-matrix.h"
#include "solver/integrator.h"
#include "solver/stepper.h"
#include "space/landscape.h"
#include "space/metacommunity.h"
#include "space/space-run.h"
#include "space/space-steady.h"

using namespace trophodyn;
using Rcpp::_;

namespace {

struct SpatialModel {
  SpatialModel(const Rcpp::List& core, const Rcpp::List& request, double tolerance = 1e-6)
      : landscape(read_model(core["model"]), read_settings(core["space"])),
        state(to_levels(landscape.model, read_vector(request, "state", landscape.size()))),
        system(landscape, tolerance,
               [threads = static_cast<int>(read_number(request, "threads"))](
                   int count, const std::function<void(int)>& task) {
                 run_briefly(count, threads, task);
               }) {
    landscape.note_gone(state);
  }

  std::vector<int> kept(const Rcpp::List& request) const {
    std::vector<int> variables = read_indices(request, "kept", landscape.model.size);
    require_intact(!variables.empty(), "kept");
    return variables;
  }

  Landscape landscape;
  Vector state;
  Metacommunity system;
};

// An array of times by patches by some variables, which a run fills in place.
class Record {
 public:
  Record(int times, int patches, int variables)
      : times_(times),
        patches_(patches),
        variables_(variables),
        cells(static_cast<R_xlen_t>(times) * patches * variables) {
    cells.attr("dim") = std::vector<int>{times, patches, variables};
  }

  // `values` has `stride` numbers a patch.
  void write(int time, const double* values, int stride) {
    double* out = cells.begin() + time;
    for (int i = 0; i < variables_; ++i) {
      for (std::ptrdiff_t patch = 0; patch < patches_; ++patch, out += times_)
        *out = values[patch * stride + i];
    }
  }

 private:
  int times_, patches_, variables_;

 public:
  Rcpp::NumericVector cells;
};

Rcpp::List write_turnovers(const std::vector<Turnover>& turnovers) {
  std::vector<int> position;
  Vector time;
  std::vector<bool> colonised;
  for (const Turnover& one : turnovers) {
    position.push_back(one.position + 1);
    time.push_back(one.time);
    colonised.push_back(one.colonised);
  }
  return Rcpp::List::create(_["position"] = position, _["time"] = time, _["colonised"] = colonised);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_space_run(const Rcpp::List& core, const Rcpp::List& request) {
  SpaceRequest asked{read_vector(request, "times"), read_control(request)};
  require_intact(!asked.times.empty(), "times");
  asked.catches = read_number(request, "catches") != 0;
  SpatialModel subject(core, request, asked.control.tolerance);
  const Model& model = subject.landscape.model;
  const int times = static_cast<int>(asked.times.size()), patches = subject.landscape.patches;
  const int fleets = static_cast<int>(subject.system.effort(subject.state).size()) / patches;
  Record biomass(times, patches, model.species), effort(times, patches, fleets);
  Record caught(times, patches, asked.catches ? model.species : 0);
  Record auxiliary(times, patches, model.size - model.species);
  asked.record = [&](int row, const Vector& state, const Vector& so_far) {
    biomass.write(row, state.data(), model.size);
    caught.write(row, so_far.data(), model.size);
    effort.write(row, subject.system.effort(state).data(), fleets);
    if (model.size == model.species) return;
    auxiliary.write(row, &to_values(model, state)[model.species], model.size);
  };
  const SpaceRun run = simulate(subject.system, subject.state, asked, r_interrupt());
  const SolverCounts& counts = run.counts;
  return Rcpp::List::create(
      _["status"] = status_name(run.status), _["reached"] = run.reached,
      _["out_of_steps"] = run.failure == StepOutcome::too_many_steps,
      _["culprit"] = run.culprit + 1, _["end_time"] = run.end_time, _["biomass"] = biomass.cells,
      _["auxiliary"] = auxiliary.cells, _["catch"] = caught.cells, _["effort"] = effort.cells,
      _["turnovers"] = write_turnovers(run.turnovers),
      _["counts"] =
          Vector{static_cast<double>(counts.steps), static_cast<double>(counts.stiff_steps),
                 static_cast<double>(counts.rejections), static_cast<double>(counts.evaluations),
                 static_cast<double>(counts.factorisations)});
}

// With `search`, it runs from the state; otherwise it uses Newton's method alone.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_space_steady(const Rcpp::List& core, const Rcpp::List& request, bool search) {
  SpatialModel subject(core, request);
  SteadySearch found{Settling::unsettled, subject.state};
  Vector average;
  if (search) {
    found = find_steady_state(subject.system, subject.state, average, r_interrupt());
  } else if (refine_steady_state(subject.system, found.biomass, r_interrupt())) {
    found.outcome = Settling::settled;
  }
  return Rcpp::List::create(
      _["outcome"] = kSettlingNames.at(static_cast<std::size_t>(found.outcome)),
      _["state"] = to_values(subject.landscape.model, found.biomass),
      _["average"] = to_values(subject.landscape.model, average));
}

// The request also has the `time`, and for some quantities the variables `kept` and more.
// [[Rcpp::export(rng = false)]]
SEXP cpp_space_evaluate(const Rcpp::List& core, const Rcpp::List& request,
                        const std::string& quantity) {
  SpatialModel subject(core, request);
  Metacommunity& system = subject.system;
  const Vector& state = subject.state;
  const double time = read_number(request, "time");
  system.hold_switches(time);
  if (quantity == "imbalance") return Rcpp::wrap(largest_imbalance(system, state));
  if (quantity == "catch") return Rcpp::wrap(system.catches(time, state));
  const Model& model = subject.landscape.model;
  Vector rates(state.size());
  system.rates(time, state.data(), rates.data());
  system.require_no_fault();
  if (quantity == "derivatives") {
    for (std::size_t at = 0; at < state.size(); ++at)
      rates[at] *= model.variables[at % model.size].slope(state[at]);
    return Rcpp::wrap(rates);
  }
  const std::vector<int> kept = subject.kept(request);
  if (quantity == "rightmost") {
    const int count = static_cast<int>(read_number(request, "count"));
    return write_rightmost(rightmost_eigenvalues(system, state, kept, count, r_interrupt()));
  }
  if (quantity == "press") {
    Matrix presses = read_matrix(field(request, "presses"));
    require_intact(presses.rows == static_cast<int>(kept.size()) * subject.landscape.patches,
                   "presses");
    // An auxiliary is pressed, and responds, in its value and not in its level.
    Vector slopes;
    for (int patch = 0; patch < subject.landscape.patches; ++patch) {
      for (const int i : kept)
        slopes.push_back(model.variables[i].slope(state[subject.landscape.first(patch) + i]));
    }
    std::vector<Vector> columns(presses.cols, slopes);
    for (int j = 0; j < presses.cols; ++j) {
      for (int k = 0; k < presses.rows; ++k) columns[j][k] = presses(k, j) / slopes[k];
    }
    if (!press_responses(system, state, kept, columns, r_interrupt())) return R_NilValue;
    for (int j = 0; j < presses.cols; ++j) {
      for (int k = 0; k < presses.rows; ++k) presses(k, j) = columns[j][k] * slopes[k];
    }
    return write_matrix(presses);
  }
  const auto jacobian = system.jacobian_among(kept, time, state);
  system.require_no_fault();
  if (quantity == "jacobian") {
    // An auxiliary's row and column are in its value, as in jacobian_in_values().
    Matrix cells = dense_matrix(*jacobian);
    const Vector levels = jacobian->kept_part(state), changes = jacobian->kept_part(rates);
    for (int k = 0; k < cells.rows; ++k) {
      const Variable& variable = model.variables[kept[k % kept.size()]];
      for (int j = 0; j < cells.rows && variable.is_auxiliary(); ++j) {
        cells(k, j) *= variable.slope(levels[k]);
        cells(j, k) /= variable.slope(levels[k]);
      }
      cells(k, k) += variable.bend(levels[k]) * changes[k];
    }
    return write_matrix(cells);
  }
  Matrix local, leaving;
  system.patch_slopes(0, time, state.data(), local, leaving);
  return Rcpp::List::create(_["local"] = write_matrix(select(local, kept)),
                            _["leaving"] = write_matrix(select(leaving, kept)));
}

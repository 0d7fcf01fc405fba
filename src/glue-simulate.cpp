#include <Rcpp/Lightest>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "balance/snapshot.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/random.h"
#include "core/settings.h"
#include "core/vector-ops.h"
#include "core/vector.h"
#include "ensemble/surveyor.h"
#include "glue-model.h"
#include "glue-parallel.h"
#include "glue.h"
#include "model/kernel.h"
#include "model/model.h"
#include "run/control.h"
#include "run/noise.h"
#include "run/run-settings.h"
#include "run/runner.h"
#include "run/scenario.h"
#include "run/settle.h"
#include "run/simulate.h"
#include "run/steady.h"
#include "solver/integrator.h"
#include "solver/stepper.h"
#include "terms/control.h"

using namespace trophodyn;
using Rcpp::_;

namespace {

// The first `rows` rows of a matrix, with only the columns of the species and pools.
Rcpp::NumericMatrix first_rows(const Matrix& matrix, int rows, const Model& model) {
  Rcpp::NumericMatrix part = Rcpp::no_init(rows, std::min(matrix.cols, model.species));
  double* out = part.begin();
  for (std::ptrdiff_t j = 0, count = part.cols(); j < count; ++j) {
    out = std::copy_n(matrix.values.begin() + j * matrix.rows, rows, out);
  }
  return part;
}

// A biomass that has not moved comes back as it was given, without the rounding of exp(log()).
Rcpp::NumericMatrix biomass_of(const Run& run, const Vector& initial, const Model& model) {
  Rcpp::NumericMatrix biomass = Rcpp::no_init(run.reached, model.species);
  double* out = biomass.begin();
  for (std::ptrdiff_t j = 0; j < model.species; ++j, out += run.reached) {
    const double* const logs = &run.log_biomass.values[j * run.log_biomass.rows];
    const double start = std::log(initial[j]);
    vector_ops().exponentials(logs, out, run.reached);
    for (int i = 0; i < run.reached; ++i) {
      if (logs[i] == start) {
        out[i] = initial[j];
      } else if (out[i] == 0) {
        // The vector code gives 0 a little sooner than it must.
        out[i] = std::exp(logs[i]);
      }
    }
  }
  return biomass;
}

Rcpp::NumericMatrix auxiliaries_of(const Run& run, const Model& model) {
  Rcpp::NumericMatrix values(run.reached, model.size - model.species);
  double* out = values.begin();
  for (int j = model.species; j < model.size; ++j) {
    for (int i = 0; i < run.reached; ++i) {
      *out++ = model.variables[j].value(std::exp(run.log_biomass(i, j)));
    }
  }
  return values;
}

// The logarithms are kept only where a living species is too rare for a double.
int logarithm_rows(const Run& run) {
  const Vector& logs = run.log_biomass.values;
  const auto underflows = [](double value) { return value < -700 && value > -kInfinity; };
  return std::any_of(logs.begin(), logs.end(), underflows) ? run.reached : 0;
}

// A run that starts closer than this to a steady state may never be seen to leave it.
constexpr double kResting = 1e-8;

// A noisy run uses the random stream of replicate 1, so that it equals the first of many runs with
// the same seed.
Run simulate_request(const Model& model, RunSettings settings, const Rcpp::List& request) {
  const bool is_seeded = !Rf_isNull(field(request, "seed"));
  Random random(is_seeded ? static_cast<int>(read_number(request, "seed")) : 0, 1, kMeasuring);
  settings.survey_seed = survey_seed_of(random);
  Settings chance;
  for (const char* name : {"noise", "demography", "rewiring"}) {
    if (!Rf_isNull(field(request, name))) chance.set(name, read_settings(field(request, name)));
  }
  if (!Rf_isNull(field(request, "mass"))) chance.set("mass", read_vector(request, "mass"));
  std::optional<Noise> noise;
  if (chance.has("noise")) noise.emplace(chance.group("noise"), model.species);
  return simulate(model, std::move(settings), chance, noise ? &*noise : nullptr, random,
                  r_interrupt());
}

const char* rest_name(Rest rest) {
  const char* const names[] = {"moving", "holding", "unstable", "unjudged"};
  return names[static_cast<int>(rest)];
}

Rcpp::List write_decisions(const std::vector<Decisions>& rules) {
  const auto joined = [](const std::vector<Vector>& parts) {
    Vector all;
    for (const Vector& part : parts) all.insert(all.end(), part.begin(), part.end());
    return all;
  };
  Rcpp::List written;
  for (const Decisions& made : rules) {
    written.push_back(Rcpp::List::create(_["times"] = made.times,
                                         _["advised"] = joined(made.advised),
                                         _["applied"] = joined(made.applied)));
  }
  return written;
}

// What each item added up to between one time of output and the next.
Rcpp::NumericMatrix itemised_by_period(const Run& run) {
  Rcpp::NumericMatrix amounts = Rcpp::no_init(std::max(run.reached - 1, 0), run.itemised.cols);
  for (int item = 0; item < amounts.ncol(); ++item) {
    for (int period = 0; period < amounts.nrow(); ++period) {
      amounts(period, item) = run.itemised(period + 1, item) - run.itemised(period, item);
    }
  }
  return amounts;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_usual_thresholds(const std::vector<double>& start,
                                         const std::vector<double>& usual) {
  require_intact(start.size() == usual.size(), "initial");
  Vector thresholds(start.size());
  std::transform(start.begin(), start.end(), usual.begin(), thresholds.begin(), usual_threshold);
  return thresholds;
}

// [[Rcpp::export(rng = false)]]
std::string cpp_judge_rest(const Rcpp::List& model, const Rcpp::List& request) {
  const Model core = read_model(model);
  const Vector state = to_levels(core, read_vector(request, "state", core.size));
  const double time = read_number(request, "time");
  return rest_name(
      judge_rest(rewired(core, read_run(core, request), state), state, kResting, time));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_simulate(const Rcpp::List& model, const Rcpp::List& request) {
  const Model core = read_model(model);
  RunSettings settings = read_run(core, request);
  settings.integrals = read_number(request, "integrals") != 0;
  settings.catches = read_number(request, "catches") != 0;
  const Scenario scenario = read_scenario(request, core.species);
  settings.scenario = &scenario;

  const Run run = simulate_request(core, settings, request);
  std::vector<int> extinct;
  Vector extinction_times;
  for (const Extinction& loss : run.extinctions) {
    extinct.push_back(loss.species + 1);
    extinction_times.push_back(loss.time);
  }
  settings.extinction.resize(core.species);
  const SolverCounts& counts = run.counts;
  const bool unfinished =
      read_number(request, "judge_end") != 0 && run.status == RunStatus::completed &&
      !seems_settled(rewired(core, settings, run.final_biomass), settings.times, run);
  Rcpp::List result = Rcpp::List::create(
      _["status"] = status_name(run.status),
      _["catch"] = first_rows(run.catches, run.reached, core),
      _["out_of_steps"] = run.failure == StepOutcome::too_many_steps,
      _["overdrawn"] = run.overdrawn, _["culprit"] = run.culprit + 1, _["end_time"] = run.end_time,
      _["log_biomass"] = first_rows(run.log_biomass, logarithm_rows(run), core),
      _["biomass"] = biomass_of(run, settings.initial, core),
      _["auxiliary"] = auxiliaries_of(run, core),
      _["integrals"] = first_rows(run.integrals, run.reached, core), _["extinct"] = extinct,
      _["extinction_times"] = extinction_times, _["extinction"] = settings.extinction,
      _["divergence"] = settings.divergence, _["unfinished"] = unfinished,
      _["counts"] = std::vector<double>{
          static_cast<double>(counts.steps), static_cast<double>(counts.stiff_steps),
          static_cast<double>(counts.rejections), static_cast<double>(counts.evaluations),
          static_cast<double>(counts.factorisations)});
  result["itemised"] = itemised_by_period(run);
  if (settings.rewiring)
    result["resources"] = from_one(rewired(core, settings, run.final_biomass).resource);
  if (!run.decisions.empty()) result["decisions"] = write_decisions(run.decisions);
  return result;
}

// The flows of a run at each of its `times`, as a column each. `states` has a column for each too.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_snapshots(const Rcpp::List& model, const Rcpp::List& request) {
  const Model core = read_model(model);
  const Scenario scenario = read_scenario(request, core.species);
  const Model prepared = scenario.prepared(core);
  const Vector times = read_vector(request, "times"), states = read_vector(request, "states");
  require_intact(states.size() == times.size() * core.size, "states");
  Rcpp::NumericMatrix found(core.species * (core.species + kSnapshotVectors),
                            static_cast<int>(times.size()));
  auto kernel = std::make_unique<Kernel>(prepared);
  auto event = scenario.events().begin();
  auto state = states.begin();
  for (int k = 0; k < found.ncol(); ++k, state += core.size) {
    for (; event != scenario.events().end() && event->time <= times[k]; ++event) {
      if (event->edits < 0) continue;
      Model edited = prepared;
      apply(scenario.edits()[event->edits], edited);
      kernel = std::make_unique<Kernel>(edited);
    }
    const Vector flows =
        snapshot(prepared, *kernel, to_levels(core, Vector(state, state + core.size)), times[k]);
    std::copy(flows.begin(), flows.end(), found.column(k).begin());
    Rcpp::checkUserInterrupt();
  }
  return found;
}

// The status and log biomass of a run of each model.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_simulate_each(const Rcpp::List& models, const Rcpp::List& request, int threads) {
  const std::vector<Model> cores = read_models(models);
  std::vector<RunSettings> settings;
  settings.reserve(cores.size());
  for (const Model& core : cores) settings.push_back(read_run(core, request));
  std::vector<Run> runs(cores.size());
  run_tasks(cores.size(), threads, [&](std::size_t k, int /*worker*/, const Interrupt& interrupt) {
    runs[k] = simulate(cores[k], settings[k], interrupt);
  });
  Rcpp::List results(models.size());
  for (R_xlen_t k = 0; k < models.size(); ++k) {
    results[k] = Rcpp::List::create(_["status"] = status_name(runs[k].status),
                                    _["log_biomass"] = write_matrix(runs[k].log_biomass));
  }
  return results;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_steady_state(const Rcpp::List& model, const Rcpp::List& request) {
  const Model core = read_model(model);
  Kernel kernel(core);
  const SteadySearch search = choose_steady_state(
      core, kernel, to_levels(core, read_optional_vector(request, "initial", core.size)),
      read_number(request, "may_search") != 0, r_interrupt());
  return Rcpp::List::create(
      _["outcome"] = kSettlingNames.at(static_cast<std::size_t>(search.outcome)),
      _["biomass"] = to_values(core, search.biomass));
}

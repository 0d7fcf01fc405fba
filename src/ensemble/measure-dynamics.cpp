#include <cmath>
#include <optional>
#include <vector>

#include "core/column.h"
#include "core/error.h"
#include "core/interrupt.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "ensemble/measure.h"
#include "ensemble/model-source.h"
#include "ensemble/recipe.h"
#include "experiment/assembly.h"
#include "model/model.h"
#include "run/noise.h"
#include "run/run-settings.h"
#include "run/runner.h"
#include "run/settle.h"
#include "run/simulate.h"
#include "solver/integrator.h"

namespace trophodyn {
namespace {

bool is_counted(const Model& model, int i) { return !model.is_constant(i) && model.is_alive(i); }

// The coefficient of variation of total biomass, over all outputs but the first.
double variability(const Model& model, const Run& run) {
  Vector totals(run.reached - 1, 0);
  for (int i = 0; i < model.size; ++i) {
    if (!is_counted(model, i)) continue;
    for (int k = 1; k < run.reached; ++k) totals[k - 1] += std::exp(run.log_biomass(k, i));
  }
  const auto count = static_cast<double>(totals.size());
  const double mean = sum(totals) / count;
  double squares = 0;
  for (const double total : totals) squares += (total / mean - 1) * (total / mean - 1);
  return std::sqrt(squares / (count - 1));
}

class DynamicsMeasure : public Measure {
 public:
  explicit DynamicsMeasure(const Settings& settings)
      : request_(settings),
        source_(settings),
        time_(settings.number("time")),
        start_(settings.number("start")),
        noise_(settings.number("noise")),
        control_{settings.number("rtol"), Method::automatic, settings.number("max_steps")} {
    Settings::check(time_ > 0 && std::isfinite(time_), "time");
    if (settings.has("extinction")) extinction_ = settings.number("extinction");
  }

  std::vector<Column> columns() const override {
    Column status{"status", Column::label};
    status.labels.assign(kRunStatusNames.begin(), kRunStatusNames.end());
    return {status,
            {"end_time"},
            {"survivors", Column::count},
            {"persistence"},
            {"total_biomass"},
            {"first_extinction"},
            {"variability"},
            {".unfinished", Column::flag}};
  }

  Vector measure(const Member& member, Random& random, const Interrupt& interrupt) override {
    const Model& model = source_.model_of(member, interrupt);
    RunSettings settings = plan_run(model, random);
    settings.scenario = source_.scenario_of(member);
    if (request_.has("assembly")) start_assembled(model, settings, random, interrupt);
    std::optional<Noise> noise;
    if (request_.has("environment")) noise.emplace(request_.group("environment"), model, settings);
    const bool is_random = noise || request_.has("demography");
    require(settings.scenario != nullptr || is_random ||
                judge_rest(model, settings.initial, control_.tolerance) != Rest::unstable,
            "The run would start on an unstable steady state and stay there. Raise `noise`.");
    const Run run =
        simulate(model, settings, request_, noise ? &*noise : nullptr, random, interrupt);
    const auto status = static_cast<double>(run.status);
    const double first = run.extinctions.empty() ? kMissing : run.extinctions.front().time;
    if (run.status != RunStatus::completed) {
      return {status, run.end_time, kMissing, kMissing, kMissing, first, kMissing, 0};
    }
    // A species that arrives during the run counts as one that started.
    std::vector<bool> lost(model.size);
    for (const Extinction& loss : run.extinctions) lost[loss.species] = true;
    double starters = 0, survivors = 0, total = 0;
    for (int i = 0; i < model.size; ++i) {
      if (!is_counted(model, i)) continue;
      const bool survives = run.log_biomass(run.reached - 1, i) > -kInfinity;
      starters += survives || lost[i] || settings.initial[i] > 0 || request_.has("assembly");
      survivors += survives;
      total += run.final_biomass[i];
    }
    // Chance never lets a run settle, so that is not asked of it.
    settings.rewiring = rewiring_of(model, request_);
    const auto is_settled = [&] {
      return settings.rewiring
                 ? seems_settled(rewired(model, settings, run.final_biomass), settings.times, run)
                 : seems_settled(model, settings.times, run);
    };
    return {status,
            run.end_time,
            survivors,
            survivors / starters,
            total,
            first,
            variability(model, run),
            is_random      ? kMissing
            : is_settled() ? 0.0
                           : 1.0};
  }

 private:
  void start_assembled(const Model& model, RunSettings& settings, Random& random,
                       const Interrupt& interrupt) const {
    RunSettings plain = settings;
    plain.scenario = nullptr;
    const Outcome end = assemble(model, plain, request_.group("assembly"), random, interrupt).end;
    require(end.status == RunStatus::completed, "A run diverged or failed during the assembly.");
    settings.initial = end.biomass;
  }

  RunSettings plan_run(const Model& model, Random& random) const {
    Vector initial = default_settings(model).initial;
    for (int i = 0; i < model.species; ++i) {
      if (!model.is_constant(i)) initial[i] *= start_ * std::exp(noise_ * random.normal());
    }
    RunSettings settings = default_settings(model, initial);
    settings.times = {0};
    for (int k = 0; k <= 100; ++k) settings.times.push_back(time_ * (0.5 + k / 200.0));
    settings.control = control_;
    if (extinction_) settings.extinction.assign(model.size, *extinction_);
    return settings;
  }

  Settings request_;
  ModelSource source_;
  double time_, start_, noise_;
  SolverControl control_;
  std::optional<double> extinction_;
};

const bool measure_dynamics_registered = Registry<Measure>::add<DynamicsMeasure>("dynamics");

}  // namespace
}  // namespace trophodyn

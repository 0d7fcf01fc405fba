#include "run/abreast.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <list>
#include <optional>
#include <typeinfo>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/instruction-set.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/kernel.h"
#include "model/model.h"
#include "model/term.h"
#include "run/leg.h"
#include "run/run-settings.h"
#include "run/runner.h"
#include "run/simulate.h"
#include "solver/elimination.h"
#include "solver/integrator.h"
#include "terms/control.h"
#include "terms/diet-index.h"
#include "terms/holling.h"

namespace trophodyn {
namespace {

// A limit on the cost of the LU factors of one step in the lanes. The cost is per run, in units of
// one explicit step of that run by itself. The factors pay for themselves because the lanes take
// fewer steps, and far fewer if the web is stiff.
constexpr double kDearestFactors = 1;
// For more species, planning the factors takes too long.
constexpr int kMostSpecies = 300;
// A finer tolerance comes near the rounding error of the Rosenbrock stages.
constexpr double kFinestTolerance = 1e-11;

// One run in progress: its Runner, its output so far, and its current leg (see leg.h).
struct Traveller {
  Traveller(const Model& model, const RunSettings& own, std::optional<Run>& output,
            const Interrupt& interrupt)
      : settings(own), runner(model, own, logarithms(own.initial), interrupt), result(output) {
    run.log_biomass = Matrix(static_cast<int>(own.times.size()), model.size);
    std::fill(run.log_biomass.values.begin(), run.log_biomass.values.end(), -kInfinity);
  }

  // Has the Runner go through the times of output up to `end`.
  void write_until(double end) {
    for (; run.reached < run.log_biomass.rows && settings.times[run.reached] <= end;
         ++run.reached) {
      const double time = settings.times[run.reached];
      runner.advance(time);
      if (runner.time() < time) return;
      const Vector& state = runner.log_biomass();
      for (int i = 0; i < run.log_biomass.cols; ++i) run.log_biomass(run.reached, i) = state[i];
    }
  }

  const RunSettings& settings;
  Runner runner;
  std::optional<Run>& result;
  Run run;
  Leg leg{};
  bool is_alone = false;  // the lanes have given it up
};

// Legs whose living species have the same links, so that they can be solved side by side.
struct Party {
  SharedWeb web;
  std::vector<Leg*> legs;
};

SharedWeb share(const DietIndex& diets, int size) {
  const auto for_each_link = [&](const auto& visit) {
    int pressure = size;
    for (const int j : diets.feeders) {
      for (int k = diets.diet_start[j]; k < diets.diet_start[j + 1]; ++k) {
        visit(diets.foods[diets.diet_food[k]].species, j, pressure, diets.diet_link[k]);
      }
      ++pressure;
    }
  };
  const int feeders = static_cast<int>(diets.feeders.size());
  const int links = static_cast<int>(diets.diet_link.size());
  Elimination::Pattern pattern;
  for (int k = 0; k < feeders; ++k) pattern.emplace_back(size + k, diets.feeders[k]);
  for_each_link([&](int i, int j, int pressure, int /*link*/) {
    pattern.insert(pattern.end(), {{j, i}, {pressure, i}, {i, pressure}});
  });
  // In rough nanoseconds. A multiplication in the factors takes a third of one.
  const double explicit_step = 6 * (40 + 7 * size + 0.8 * links);
  const double most_work = 3 * kDearestFactors * explicit_step * lanes_in_use();
  SharedWeb web{size, diets, Elimination::of(size + feeders, pattern, most_work)};
  if (!web.plan) return web;
  const Elimination& plan = *web.plan;
  std::vector<int> packed_loss(links);
  for (int k = 0; k < links; ++k) packed_loss[diets.predation_link[k]] = k;
  for (int k = 0; k < feeders; ++k)
    web.own_pressure.push_back(plan.slot(size + k, diets.feeders[k]));
  for_each_link([&](int i, int j, int pressure, int link) {
    web.links.push_back(
        {plan.slot(j, i), plan.slot(pressure, i), plan.slot(i, pressure), packed_loss[link]});
  });
  return web;
}

bool is_same_web(const DietIndex& a, const DietIndex& b) {
  const auto is_same_food = [](const DietIndex::Food& x, const DietIndex::Food& y) {
    return x.species == y.species && x.hill == y.hill;
  };
  return a.diet_start == b.diet_start && a.diet_link == b.diet_link && a.diet_food == b.diet_food &&
         std::equal(a.foods.begin(), a.foods.end(), b.foods.begin(), b.foods.end(), is_same_food);
}

Vector coefficients_of(const Kernel& kernel, const HollingEvaluator& feeding) {
  // In memory, own_slope() comes straight after own_rate(), so one copy takes both.
  const double* const own = kernel.coefficients().own_rate();
  Vector all(own, own + 2 * static_cast<std::ptrdiff_t>(kernel.size()));
  for (const char* name : {"intake", "half_saturation", "interference", "handling"}) {
    const Vector& values = kernel.equations()[name];
    all.insert(all.end(), values.begin(), values.end());
  }
  all.insert(all.end(), feeding.packed(), feeding.packed() + feeding.coefficient_count());
  return all;
}

// Prepares a run's next leg and adds it to a party. False if the lanes cannot take it.
bool set_out(Traveller& traveller, std::vector<Party>& parties) {
  Runner& runner = traveller.runner;
  const RunSettings& settings = traveller.settings;
  runner.advance(runner.time());
  traveller.write_until(runner.time());
  const std::vector<int>& living = runner.living();
  if (runner.time() == settings.times.back() || living.empty()) return false;
  const Kernel kernel(runner.model(), living);
  const Evaluator* const term = kernel.only_term();
  if (term == nullptr || typeid(*term) != typeid(HollingEvaluator)) return false;
  const auto& feeding = dynamic_cast<const HollingEvaluator&>(*term);
  auto party = std::find_if(parties.begin(), parties.end(), [&](const Party& known) {
    return is_same_web(known.web.diets, feeding.index());
  });
  if (party == parties.end()) {
    party = parties.insert(party, {share(feeding.index(), kernel.size()), {}});
  }
  if (!party->web.plan) return false;

  Leg& leg = traveller.leg;
  leg = {coefficients_of(kernel, feeding),
         runner.time(),
         select(runner.log_biomass(), living),
         std::min(runner.next_event(), settings.times.back()),
         logarithms(select(settings.extinction, living)),
         std::log(settings.divergence),
         settings.control.tolerance,
         settings.control.max_steps - static_cast<double>(runner.integrator().counts().steps),
         &settings.times,
         traveller.run.reached,
         {}};
  for (const int i : living) leg.columns.push_back(&traveller.run.log_biomass(0, i));
  party->legs.push_back(&leg);
  return true;
}

// Hands the state at the end of a leg to the Runner.
void arrive(Traveller& traveller) {
  const Leg& leg = traveller.leg;
  traveller.runner.skip_to(leg.time, leg.log_biomass, leg.steps);
  traveller.run.reached = leg.next_output;
  traveller.is_alone = leg.time < leg.end || leg.steps_left < 1;
}

// Sends a run on its next leg, or else has the Runner finish it and returns false.
bool goes_on(Traveller& traveller, std::vector<Party>& parties) {
  try {
    if (!traveller.is_alone && set_out(traveller, parties)) return true;
    traveller.write_until(kInfinity);
    record_end(traveller.runner, traveller.run);
    traveller.result = std::move(traveller.run);
  } catch (const Error&) {
    traveller.result.reset();
  }
  return false;
}

bool may_run_abreast(const Model& model, const RunSettings& settings) {
  const bool wants_more = settings.integrals || settings.catches || settings.rewiring ||
                          settings.dips != nullptr || !settings.individual.empty();
  const bool is_plain = model.has("preference") && model.size == model.species &&
                        !model.has_open() && !has_open_control(model);
  return is_plain && !wants_more && settings.control.method == Method::automatic &&
         settings.control.tolerance >= kFinestTolerance && model.size <= kMostSpecies;
}

}  // namespace

std::vector<std::optional<Run>> simulate_abreast(const std::vector<const Model*>& models,
                                                 const std::vector<RunSettings>& settings,
                                                 const Interrupt& interrupt) {
  std::vector<std::optional<Run>> runs(models.size());
  std::list<Traveller> travellers;
  for (std::size_t k = 0; k < models.size(); ++k) {
    if (!may_run_abreast(*models[k], settings[k])) continue;
    try {
      travellers.emplace_back(*models[k], settings[k], runs[k], interrupt);
    } catch (const Error&) {
      runs[k].reset();
    }
  }
  std::vector<Party> parties;
  while (!travellers.empty()) {
    travellers.remove_if([&](Traveller& traveller) { return !goes_on(traveller, parties); });
    const auto is_empty = [](const Party& party) { return party.legs.empty(); };
    parties.erase(std::remove_if(parties.begin(), parties.end(), is_empty), parties.end());
    for (auto& [web, legs] : parties) {
      copy_in_use(kBaselineLegs, kAvx2Legs, kAvx512Legs)(web, legs, interrupt);
      legs.clear();
    }
    for (Traveller& traveller : travellers) arrive(traveller);
  }
  return runs;
}

}  // namespace trophodyn

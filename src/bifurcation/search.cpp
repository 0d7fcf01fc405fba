#include "bifurcation/search.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <set>
#include <vector>

#include "bifurcation/fixed-point.h"
#include "core/interrupt.h"
#include "core/random.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "model/model.h"
#include "run/run-settings.h"
#include "run/steady.h"

namespace trophodyn {
namespace {

// A start's log biomasses get two random shifts: one that all species share, and one for each
// species. Neither shift is larger than this.
constexpr double kScatter = 9;

// Detects a false steady state, where a biomass is so large that its production has underflowed to
// 0. Such a species would grow if it were rare, unlike one that has no rates at all.
bool has_underflowed(const Model& model, const Vector& biomass) {
  Kernel kernel(model);
  const Vector turnover = kernel.turnover(0, biomass);
  for (const int i : free_species(model, biomass)) {
    if (!(turnover[i] < 1e-250) || biomass[i] == 0) continue;
    Vector thinned = biomass;
    thinned[i] = 0;
    if (kernel.growth(0, thinned)[i] > 0) return true;
  }
  return false;
}

std::optional<Vector> refined(const Model& model, Vector biomass, const Interrupt& interrupt) {
  const bool moves = !free_species(model, biomass).empty();
  if (moves && !refine_steady_state(model, biomass, interrupt)) return std::nullopt;
  const double total = sum(biomass);
  if (!std::isfinite(total) || has_underflowed(model, biomass)) return std::nullopt;
  if (model.replicator) {
    if (total == 0) return std::nullopt;
    for (double& share : biomass) share /= total;
  }
  return biomass;
}

}  // namespace

Vector usual_start(const Model& model) { return default_settings(model).initial; }

std::optional<Vector> steady_state_near(const Model& model, const Vector& start,
                                        const Interrupt& interrupt) {
  if (std::optional<Vector> state = refined(model, start, interrupt)) return state;
  const SteadySearch search = find_steady_state(model, default_settings(model, start), interrupt);
  if (!search.found()) return std::nullopt;
  return refined(model, search.biomass, interrupt);
}

std::optional<Vector> usual_steady_state(const Model& model, const Interrupt& interrupt) {
  const Vector start = usual_start(model);
  std::optional<Vector> near = steady_state_near(model, start, interrupt);
  bool doubtful = !near;
  if (near) {
    const Vector& biomass = *near;
    const Vector growth = Kernel(model).growth(0, biomass);
    for (int i = 0; i < model.size; ++i) {
      doubtful = doubtful || (start[i] > 0 && biomass[i] == 0 && growth[i] > 0);
    }
  }
  for (int attempt = 1; doubtful && attempt <= 50; ++attempt) {
    if (auto state = search_from(model, attempt, {1, false}, interrupt)) return state;
  }
  return near;
}

std::optional<Vector> search_from(const Model& model, int start, const SearchSettings& settings,
                                  const Interrupt& interrupt) {
  Random random(settings.seed, start);
  Vector biomass = usual_start(model);
  const double spread = start == 0 ? 0 : kScatter * random.uniform();
  const double shift = spread * random.uniform(-1, 1);
  const double absence = settings.boundary && start > 0 ? random.uniform(-0.5, 1) : 0;
  const double largest = *std::max_element(biomass.begin(), biomass.end());
  std::size_t variables = 0;
  for (int i = 0; i < model.size; ++i) {
    if (model.is_constant(i)) continue;
    ++variables;
    if (biomass[i] == 0) biomass[i] = largest > 0 ? largest : 1;
    biomass[i] *= std::exp(shift + spread * random.uniform(-1, 1));
    if (random.bernoulli(absence) && i < model.species) biomass[i] = 0;
  }
  std::optional<Vector> state = start == 0 ? steady_state_near(model, biomass, interrupt)
                                           : refined(model, biomass, interrupt);
  if (state && !settings.boundary && free_species(model, *state).size() < variables) state.reset();
  return state;
}

DistinctStates distinct_states(const Model& model, const std::vector<std::optional<Vector>>& found,
                               const Interrupt& interrupt) {
  DistinctStates distinct;
  std::set<std::vector<int>> continua;
  for (const std::optional<Vector>& state : found) {
    interrupt();
    if (!state) continue;
    const Vector& biomass = *state;
    const auto same = [&](const Vector& known) { return same_state(known, biomass); };
    if (std::any_of(distinct.states.begin(), distinct.states.end(), same)) continue;
    if (is_isolated(model, biomass) || continua.insert(present_species(biomass)).second) {
      distinct.states.push_back(biomass);
    }
  }
  distinct.continuum = !continua.empty();
  std::sort(distinct.states.begin(), distinct.states.end());
  return distinct;
}

}  // namespace trophodyn

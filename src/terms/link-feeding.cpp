#include "terms/link-feeding.h"

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "core/dual.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"
#include "terms/link-flows.h"
#include "terms/routes.h"

namespace trophodyn {
namespace {

// The directions in which a consumer's flows are differentiated.
enum Direction : int {
  kOwnBiomass,
  kOwnTime,
  kOwnAppetite,
  kPreyBiomass,
  kPreyTime,
  kMealDirections
};
using MealSlope = Dual<kMealDirections>;

class LinkFeeding final : public Evaluator {
 public:
  LinkFeeding(const Equations& equations, LinkFeedingRules rules)
      : size_(equations.size),
        resource_(equations.resource),
        flows_(equations, rules.arena, rules.ewe, std::move(rules.balanced)),
        routes_(size_),
        meals_(size_),
        waste_(size_) {
    for (const Route& route : rules.routes) routes_[route.from].push_back(route);
  }

  void meet(const std::vector<std::unique_ptr<Evaluator>>& all) override {
    for (const auto& other : all) {
      auto* const forager = dynamic_cast<Forager*>(other.get());
      if (forager == nullptr) continue;
      forager->join(meals_);
      foragers_.push_back(forager);
    }
  }
  double cost() const override { return 3.0 * static_cast<double>(resource_.size()); }

  void add_rates(const State& state, const Rates& out) override {
    for (Forager* const forager : foragers_) forager->before_feeding(state);
    std::fill(meals_.predation.begin(), meals_.predation.end(), 0.0);
    for (int j = 0; j < size_; ++j) {
      double gain = 0, fullness = 0, waste = 0;
      if (flows_.feeds(j)) {
        evaluate(state, j);
        const std::vector<int>& links = flows_.links_of(j);
        for (std::size_t k = 0; k <= links.size(); ++k) {
          const LinkFlow<double>& flow = diet_.flows[k];
          gain += flow.gain;
          fullness += flow.fullness;
          waste += flow.waste;
          if (k < links.size()) meals_.predation[resource_[links[k]]] += flow.predation;
        }
      }
      meals_.gain[j] = gain;
      meals_.fullness[j] = fullness;
      waste_[j] = waste;
    }
    add_totals(state, -1, out);
  }

  void add_turnover(const State& state, const Rates& out) override { add_totals(state, 1, out); }

  void add_gains(const State& /*state*/, const Rates& out) override {
    for (int j = 0; j < size_; ++j) out.growth[j] += meals_.gain[j];
  }

  void add_flows(const State& state, Flows& out) override;
  void linearise(const State& state, const Vector& stretch, Slopes& out) override;
  void add_sensitivity(const State& state, const Vector& parameter, int index,
                       Sensitivity& out) override;

 private:
  Diner<double> diner(const State& state, int i) const {
    return {state.biomass[i], meals_.time[i], meals_.appetite[i]};
  }
  void evaluate(const State& state, int j) {
    const auto read = [](const Vector& values, int index) { return values[index]; };
    const auto prey = [&](std::size_t /*k*/, int i) { return diner(state, i); };
    flows_.evaluate(j, diner(state, j), read, prey, diet_);
  }
  // Gives the slopes in the consumer, and in one of its resources or in each link's own.
  void differentiate(const State& state, int j, int chosen);

  void add_totals(const State& state, double predation_sign, const Rates& out) const {
    for (int j = 0; j < size_; ++j) {
      const double gain = meals_.grows_by_gain[j] ? meals_.gain[j] : 0;
      out.growth[j] += gain + predation_sign * meals_.predation[j];
      for (const Route& route : routes_[j]) {
        out.inflow[route.pool] += route.share * waste_[j] * state.biomass[j];
      }
    }
  }

  // These pass on a change in what a species loses, or in all that it gets. They call `growth` and
  // `inflow` with a row and its change.
  template <class Growth>
  void pass_on_loss(int i, double change, const Growth& growth) const {
    if (change == 0) return;
    growth(i, -change);
    for (const auto& [row, slope] : meals_.by_predation[i]) growth(row, slope * change);
  }
  template <class Growth, class Inflow>
  void pass_on_meal(const State& state, int j, const LinkFlow<double>& change, const Growth& growth,
                    const Inflow& inflow) const {
    if (change.gain == 0 && change.fullness == 0 && change.waste == 0) return;
    if (meals_.grows_by_gain[j]) growth(j, change.gain);
    for (const auto& [row, slope] : meals_.by_gain[j]) growth(row, slope * change.gain);
    for (const auto& [row, slope] : meals_.by_fullness[j]) growth(row, slope * change.fullness);
    for (const Route& route : routes_[j]) {
      inflow(route.pool, route.share * change.waste * state.biomass[j]);
    }
  }
  // The same for one direction of the flows from `first` up to `end`.
  template <int N, class Growth, class Inflow>
  void pass_on(const State& state, int j, const Diet<Dual<N>>& diet, int direction,
               std::pair<std::size_t, std::size_t> range, const Growth& growth,
               const Inflow& inflow) const {
    const std::vector<int>& links = flows_.links_of(j);
    LinkFlow<double> total{0, 0, 0, 0};
    for (std::size_t k = range.first; k < range.second; ++k) {
      const auto& [predation, gain, fullness, waste] = diet.flows[k];
      if (k < links.size()) pass_on_loss(resource_[links[k]], predation.slope[direction], growth);
      total.gain += gain.slope[direction];
      total.fullness += fullness.slope[direction];
      total.waste += waste.slope[direction];
    }
    pass_on_meal(state, j, total, growth, inflow);
  }

  int size_;
  const std::vector<int>& resource_;
  LinkFlows flows_;
  std::vector<std::vector<Route>> routes_;  // by consumer
  Meals meals_;
  Vector waste_;
  std::vector<Forager*> foragers_;
  Diet<double> diet_;
  Diet<MealSlope> slopes_;
  Diet<Dual<1>> sensitivities_;
};

void LinkFeeding::differentiate(const State& state, int j, int chosen) {
  const auto read = [](const Vector& values, int index) { return MealSlope(values[index]); };
  const auto prey = [&](std::size_t k, int i) {
    const bool moves = chosen < 0 || chosen == static_cast<int>(k);
    return Diner<MealSlope>{MealSlope::along(moves ? kPreyBiomass : -1, state.biomass[i]),
                            MealSlope::along(moves ? kPreyTime : -1, meals_.time[i]), 1};
  };
  const Diner<MealSlope> own{MealSlope::along(kOwnBiomass, state.biomass[j]),
                             MealSlope::along(kOwnTime, meals_.time[j]),
                             MealSlope::along(kOwnAppetite, meals_.appetite[j])};
  flows_.evaluate(j, own, read, prey, slopes_);
}

void LinkFeeding::linearise(const State& state, const Vector& stretch, Slopes& out) {
  for (Forager* const forager : foragers_) forager->before_linearising(state);
  for (int j = 0; j < size_; ++j) {
    if (!flows_.feeds(j)) continue;
    const std::vector<int>& links = flows_.links_of(j);
    const std::pair<std::size_t, std::size_t> all{0, links.size() + 1};
    const auto add = [&](int direction, std::pair<std::size_t, std::size_t> range, int column,
                         double slope) {
      const double factor = slope * stretch[column];
      if (factor == 0) return;
      pass_on(
          state, j, slopes_, direction, range,
          [&](int row, double change) { out.add_growth(row, column, change * factor); },
          [&](int row, double change) {
            out.inflow.push_back({row, column, change * factor});
          });
    };
    // Unless a diet is coupled, one pass gives every link's slopes in its own resource.
    const bool coupled = flows_.is_coupled(j) && !links.empty();
    if (!coupled) differentiate(state, j, -1);
    for (std::size_t k = 0; k < links.size(); ++k) {
      if (coupled) differentiate(state, j, static_cast<int>(k));
      const int i = resource_[links[k]];
      const auto range = coupled ? all : std::pair(k, k + 1);
      add(kPreyBiomass, range, i, 1);
      for (const auto& [column, slope] : meals_.time_slopes[i])
        add(kPreyTime, range, column, slope);
    }
    add(kOwnBiomass, all, j, 1);
    for (const auto& [column, slope] : meals_.time_slopes[j]) add(kOwnTime, all, column, slope);
    for (const auto& [column, slope] : meals_.appetite_slopes[j]) {
      add(kOwnAppetite, all, column, slope);
    }
    for (const Route& route : routes_[j]) {
      out.inflow.push_back({route.pool, j, route.share * waste_[j] * stretch[j]});
    }
  }
}

void LinkFeeding::add_sensitivity(const State& state, const Vector& parameter, int index,
                                  Sensitivity& out) {
  const int j = flows_.consumer_of(parameter, index);
  if (j < 0) return;
  const auto read = [&](const Vector& values, int at) {
    return Dual<1>::along(&values == &parameter && at == index ? 0 : -1, values[at]);
  };
  const auto fixed = [&](std::size_t /*k*/, int i) {
    return Diner<Dual<1>>{state.biomass[i], meals_.time[i], meals_.appetite[i]};
  };
  flows_.evaluate(j, fixed(0, j), read, fixed, sensitivities_);
  pass_on(
      state, j, sensitivities_, 0, {0, sensitivities_.flows.size()},
      [&](int row, double change) {
        out.growth.push_back({row, change});
      },
      [&](int row, double change) {
        out.inflow.push_back({row, change});
      });
}

void LinkFeeding::add_flows(const State& state, Flows& out) {
  out.complete = false;
  out.imports.resize(size_);
  for (int j = 0; j < size_; ++j) {
    if (!flows_.feeds(j)) continue;
    differentiate(state, j, -1);
    const std::vector<int>& links = flows_.links_of(j);
    const double biomass = state.biomass[j], gain = meals_.gain[j], food = meals_.fullness[j];
    double by_own = 0;
    for (const LinkFlow<MealSlope>& flow : slopes_.flows) by_own += flow.gain.slope[kOwnBiomass];
    const double own_elasticity = gain > 0 ? 1 + by_own * biomass / gain : 1;
    // An elasticity in the food as a whole would only approximate these links. With `complete`
    // false, what it misses is added from the Jacobian.
    out.add_feeding(j, gain * biomass, 1, own_elasticity);
    for (std::size_t k = 0; k <= links.size(); ++k) {
      const LinkFlow<MealSlope>& flow = slopes_.flows[k];
      const double share = food > 0 ? flow.fullness.value / food : 0;
      const double gained = flow.gain.value * biomass;
      if (k < links.size()) {
        const int i = resource_[links[k]];
        out.transfers.push_back({i, j, share, gained, flow.predation.value * state.biomass[i]});
      } else if (links.empty()) {
        out.production[j].add(gained, own_elasticity);
      } else {
        out.imports[j] = {share, gained};
      }
    }
    for (const Route& route : routes_[j]) {
      out.returns.push_back({j, route.pool, route.share * waste_[j] * biomass, 0, 0});
    }
  }
}

}  // namespace

Meals::Meals(int size)
    : appetite(size, 1),
      time(size, 1),
      grows_by_gain(size, true),
      gain(size),
      predation(size),
      fullness(size),
      appetite_slopes(size),
      time_slopes(size),
      by_gain(size),
      by_predation(size),
      by_fullness(size) {}

bool needs_link_feeding(const Equations& equations) {
  return equations.has("search") || equations.has("recruitment") ||
         equations.has("foraging_adjustment");
}

std::unique_ptr<Evaluator> link_feeding(const Equations& equations, LinkFeedingRules rules) {
  return std::make_unique<LinkFeeding>(equations, std::move(rules));
}

}  // namespace trophodyn

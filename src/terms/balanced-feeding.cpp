// The feeding of a balanced web. It is Holling's, with three additions:
//
// * `imported` is food from outside, which never runs out. `import_gain` is its gain.
// * In a foraging arena (Walters, Christensen and Pauly 1997) consumers crowd one another:
//   half_saturation is multiplied by 1 + (B / usual_biomass - 1) / vulnerability. A species whose
//   usual_biomass is 0 has no arena.
// * Of what a consumer eats and does not gain, its routes take a share to each pool.
//
// Where its links differ in more than that, link-feeding.h takes over.
#include <algorithm>
#include <cstddef>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"
#include "terms/feeding.h"
#include "terms/holling.h"
#include "terms/link-feeding.h"
#include "terms/routes.h"

namespace trophodyn {
namespace {

class BalancedEvaluator final : public HollingEvaluator {
 public:
  BalancedEvaluator(const Equations& equations, bool arena, std::vector<Route> routes)
      : HollingEvaluator(equations),
        imported_(equations["imported"]),
        import_gain_(equations["import_gain"]),
        vulnerability_(arena ? &equations["vulnerability"] : nullptr),
        usual_(arena ? &equations["usual_biomass"] : nullptr),
        routes_(std::move(routes)),
        lossless_(!equations.is_driven(equations.position_of("loss")) &&
                  std::count(loss_.begin(), loss_.end(), 1.0) == links_),
        unused_(size_) {
    // Any species may have imported food, so all are feeders.
    index_.feeders.resize(size_);
    std::iota(index_.feeders.begin(), index_.feeders.end(), 0);
    totals_.resize(2 * static_cast<std::size_t>(size_));
    if (!arena) return;
    arena_alone_ = arena_crowding_ = Vector(size_);
    alone_ = arena_alone_.data();
    crowding_ = arena_crowding_.data();
    for (const char* name : {"half_saturation", "interference", "vulnerability", "usual_biomass"}) {
      arena_moves_ = arena_moves_ || equations.is_driven(equations.position_of(name));
    }
    lay_out_arena();
  }

  void add_rates(const State& state, const Rates& out) override {
    if (arena_moves_) lay_out_arena();
    sum_diets(state);
    for (int j = 0; j < size_; ++j) {
      const double food = totals_[2 * j] += imported_[j];
      const double gain = totals_[2 * j + 1] += imported_[j] * import_gain_[j];
      unused_[j] = food - gain;
    }
    if (!lossless_) add_further_losses();
    feed(state, out);
    add_egestion(out);
  }

  void add_turnover(const State& state, const Rates& out) override {
    HollingEvaluator::add_turnover(state, out);
    add_egestion(out);
  }

  void add_flows(const State& state, Flows& out) override;
  void linearise(const State& state, const Vector& stretch, Slopes& out) override;
  void add_sensitivity(const State& state, const Vector& parameter, int index,
                       Sensitivity& out) override;

 private:
  bool in_arena(int j) const { return usual_ != nullptr && (*usual_)[j] > 0; }

  void lay_out_arena() {
    for (int j = 0; j < size_; ++j) {
      const double part = in_arena(j) ? half_saturation_[j] / vulnerability(j) : 0;
      arena_alone_[j] = half_saturation_[j] - part;
      arena_crowding_[j] = interference_[j] + (part > 0 ? part / (*usual_)[j] : 0);
    }
  }
  // Forcing may take it below 1, where a rare consumer would eat without limit.
  double vulnerability(int j) const { return std::max((*vulnerability_)[j], kLeastVulnerability); }

  // Where `loss` is not 1, the resource loses more or less than the consumer's food.
  void add_further_losses() {
    const double* const loss = packed_ + 2 * links_;
    for (int j = 0; j < size_; ++j) unused_[j] = imported_[j] - totals_[2 * j + 1];
    for (int f = 0; f < foods_; ++f) {
      for (int k = index_.predation_start[f]; k < index_.predation_start[f + 1]; ++k) {
        unused_[index_.predation_consumer[k]] += loss[k] * point_.available[f];
      }
    }
  }

  void add_egestion(const Rates& out) const {
    for (const auto& [j, pool, share] : routes_) {
      out.inflow[pool] += share * point_.pressure[j] * unused_[j];
    }
  }

  // Sends a change in what a consumer eats and does not gain along its routes.
  void send(int consumer, double change, Sensitivity& out) const {
    for (const auto& [j, pool, share] : routes_) {
      if (j == consumer) out.inflow.push_back({pool, share * change});
    }
  }

  void scale_feeding(const State& state, int j, double change, Sensitivity& out) const override {
    HollingEvaluator::scale_feeding(state, j, change, out);
    out.growth.push_back({j, change * imported_[j] * import_gain_[j]});
    send(j, change * state.biomass[j] * unused_[j], out);
  }

  // The derivative of a consumer's D in half_saturation, usual_biomass or vulnerability.
  double arena_slope(const State& state, const Vector& parameter, int j) const {
    const double relative = state.biomass[j] / (*usual_)[j], v = vulnerability(j);
    if (&parameter == &half_saturation_) return 1 + (relative - 1) / v;
    if (&parameter == usual_) return -half_saturation_[j] * relative / (v * (*usual_)[j]);
    return (*vulnerability_)[j] < v ? 0 : half_saturation_[j] * (1 - relative) / (v * v);
  }

  const Vector &imported_, &import_gain_;
  const Vector *vulnerability_, *usual_;
  std::vector<Route> routes_;
  bool lossless_, arena_moves_ = false;
  Vector unused_;  // by consumer: what it eats and does not gain, over its pressure
  Vector arena_alone_, arena_crowding_;
};

void BalancedEvaluator::add_flows(const State& state, Flows& out) {
  HollingEvaluator::add_flows(state, out);
  out.complete = false;
  out.imports.resize(size_);
  for (int j = 0; j < size_; ++j) {
    if (imported_[j] == 0) continue;
    const double gain = point_.pressure[j] * imported_[j] * import_gain_[j];
    if (index_.diet_start[j] == index_.diet_start[j + 1]) {
      out.production[j].add(gain, out.in_consumer[j].exponent());
    } else {
      out.imports[j] = {imported_[j] / point_.food[j], gain};
    }
  }
  for (const auto& [j, pool, share] : routes_) {
    out.returns.push_back({j, pool, share * point_.pressure[j] * unused_[j], 0, 0});
  }
}

void BalancedEvaluator::linearise(const State& state, const Vector& stretch, Slopes& out) {
  HollingEvaluator::linearise(state, stretch, out);
  const Factors& s = factors_;
  std::vector<int> pools;
  std::vector<Vector> rows;
  for (const auto& [j, pool, share] : routes_) {
    const auto at =
        static_cast<std::size_t>(std::find(pools.begin(), pools.end(), pool) - pools.begin());
    if (at == pools.size()) {
      pools.push_back(pool);
      rows.emplace_back(size_);
    }
    Vector& row = rows[at];
    row[j] += share * unused_[j] * s.pressure_by_self[j];
    for (int k = index_.diet_start[j]; k < index_.diet_start[j + 1]; ++k) {
      const int link = index_.diet_link[k];
      const double by_offer =
          point_.pressure[j] * (loss_[link] - gain_[link]) + s.pressure_by_food[j] * unused_[j];
      row[resource_[link]] += share * by_offer * preference_[link] * s.food[index_.diet_food[k]];
    }
  }
  for (std::size_t at = 0; at < pools.size(); ++at) {
    for (int i = 0; i < size_; ++i) {
      if (rows[at][i] != 0) out.inflow.push_back({pools[at], i, rows[at][i]});
    }
  }
}

void BalancedEvaluator::add_sensitivity(const State& state, const Vector& parameter, int index,
                                        Sensitivity& out) {
  const Point& p = point_;
  if (packs(parameter)) {
    const int l = index, j = consumer_[l];
    const double by_link = &parameter == &preference_ ? loss_[l] - gain_[l]
                           : &parameter == &loss_     ? preference_[l]
                                                      : -preference_[l];
    send(j, p.pressure[j] * p.available[index_.food_of[l]] * by_link, out);
  } else if (&parameter == &imported_ || &parameter == &import_gain_) {
    const int j = index;
    const bool amount = &parameter == &imported_;
    const double gain = amount ? import_gain_[j] : imported_[j];
    out.growth.push_back({j, intake_[j] * p.scarcity[j] * gain});
    send(j, p.pressure[j] * ((amount ? 1 : 0) - gain), out);
    if (amount) scale_feeding(state, j, slowing(j) * handling_[j], out);
  } else if ((&parameter == &half_saturation_ || &parameter == vulnerability_ ||
              &parameter == usual_) &&
             in_arena(index)) {
    return scale_feeding(state, index, slowing(index) * arena_slope(state, parameter, index), out);
  }
  HollingEvaluator::add_sensitivity(state, parameter, index, out);
}

class BalancedTerm final : public FeedingTerm {
 public:
  explicit BalancedTerm(const Settings& settings)
      : arena_(settings.flag("arena")), routes_(settings), settings_(settings) {}

  void declare(Equations& equations) const override {
    FeedingTerm::declare(equations);
    routes_.declare(equations);
    equations.declare({"imported"});
    equations.declare({"import_gain", Per::species, 1});
    if (!arena_) return;
    equations.declare({"vulnerability", Per::species, 2, kLeastVulnerability});
    equations.declare({"usual_biomass"});
  }

  void describe(const Equations& equations, Outline& out) const override {
    FeedingTerm::describe(equations, out);
    describe_holling(equations, out);
    if (arena_) out.curvature.insert("a foraging arena");
    const Vector &imported = equations["imported"], &interference = equations["interference"];
    for (int j = 0; j < equations.size; ++j) {
      if (imported[j] == 0) continue;
      out.sustained[j] = true;
      if (interference[j] != 0) out.curvature.insert("interference");
    }
  }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const override {
    std::vector<Route> routes = routes_.among(part, selection);
    if (!needs_link_feeding(part)) {
      return std::make_unique<BalancedEvaluator>(part, arena_, std::move(routes));
    }
    const bool ewe = settings_.has("ewe") && settings_.flag("ewe");
    return link_feeding(part, {arena_, ewe, balanced_biomass(part, selection), std::move(routes)});
  }

 private:
  // The term has the `biomass` in the balance of each of its `species`, where that is needed.
  Vector balanced_biomass(const Equations& part, const Selection& selection) const {
    Vector balanced(part.size);
    if (!settings_.has("species")) return balanced;
    const std::vector<int> species = settings_.indices("species", selection.whole_size(part));
    const Vector& biomass = settings_.numbers("biomass", static_cast<int>(species.size()));
    for (std::size_t k = 0; k < species.size(); ++k) {
      const int i = selection.position(Per::species, species[k]);
      if (i >= 0) balanced[i] = biomass[k];
    }
    return balanced;
  }

  bool arena_;
  Routes routes_;
  Settings settings_;
};

const bool balanced_feeding_registered = Registry<Term>::add<BalancedTerm>("balanced_feeding");

}  // namespace
}  // namespace trophodyn

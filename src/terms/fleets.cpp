// Fleets, each of which takes a share of some species' harvest. A fleet's effort multiplies its
// share, and the discards that come with it. The term "harvest" acts as if every effort were 1, so
// this one adds only the difference.
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"

namespace trophodyn {
namespace {

constexpr const char* kEffort = "own effort";

// The share of a species' harvest that one fleet takes, or that it discards into one pool.
struct Take {
  int species, fleet, pool;
  double share;
  std::size_t entry;  // its place among all of the term's
};

// What a fleet spends on one species in a unit of time. Runs add it up after the entries' catches.
struct Cost {
  int fleet;
  double fixed, by_effort;
};

class FleetsEvaluator final : public Evaluator {
 public:
  FleetsEvaluator(const Equations& equations, std::vector<Take> catches, std::vector<Take> discards,
                  std::size_t entries, std::vector<Cost> costs)
      : harvest_(equations["harvest"]),
        effort_(equations[kEffort]),
        catches_(std::move(catches)),
        discards_(std::move(discards)),
        entries_(entries),
        costs_(std::move(costs)) {}

  bool reads(const Vector& parameter) const override { return &parameter == &harvest_; }
  double cost() const override { return static_cast<double>(catches_.size() + discards_.size()); }

  void add_rates(const State& state, const Rates& out) override {
    for (const Take& take : catches_) out.growth[take.species] -= further(take);
    add_discards(state, out);
  }

  void add_catch(const State& state, double* out) const override {
    for (const Take& take : catches_) out[take.species] += further_flow(state, take);
  }

  void append_itemised_catch(const State& state, Vector& out) const override {
    const std::size_t first = out.size();
    out.resize(first + entries_);
    for (const auto& [i, fleet, pool, share, entry] : catches_) {
      out[first + entry] = harvest_[i] * share * effort_[fleet] * state.biomass[i];
    }
    for (const auto& [fleet, fixed, by_effort] : costs_) {
      out.push_back(fixed + by_effort * effort_[fleet]);
    }
  }

  void add_turnover(const State& state, const Rates& out) override {
    for (const Take& take : catches_) out.growth[take.species] += further(take);
    add_discards(state, out);
  }

  void add_flows(const State& state, Flows& out) override {
    out.removed.resize(harvest_.size());
    add_catch(state, out.removed.data());
    for (const Take& take : discards_) {
      out.returns.push_back({take.species, take.pool, 0, 0, further_flow(state, take)});
    }
  }

  void linearise(const State& /*state*/, const Vector& stretch, Slopes& out) override {
    for (const Take& take : discards_) {
      out.inflow.push_back({take.pool, take.species, further(take) * stretch[take.species]});
    }
  }

  void add_sensitivity(const State& state, const Vector& parameter, int index,
                       Sensitivity& out) override {
    const bool in_effort = &parameter == &effort_;
    if (!in_effort && &parameter != &harvest_) return;
    for (const auto* takes : {&catches_, &discards_}) {
      for (const auto& [i, fleet, pool, share, entry] : *takes) {
        if (index != (in_effort ? fleet : i)) continue;
        const double slope = share * (in_effort ? harvest_[i] : effort_[fleet] - 1);
        if (takes == &catches_) {
          out.growth.push_back({i, -slope});
        } else {
          out.inflow.push_back({pool, slope * state.biomass[i]});
        }
      }
    }
  }

 private:
  double further(const Take& take) const {
    return harvest_[take.species] * take.share * (effort_[take.fleet] - 1);
  }
  double further_flow(const State& state, const Take& take) const {
    return further(take) * state.biomass[take.species];
  }
  void add_discards(const State& state, const Rates& out) const {
    for (const Take& take : discards_) out.inflow[take.pool] += further_flow(state, take);
  }

  const Vector &harvest_, &effort_;
  std::vector<Take> catches_, discards_;
  std::size_t entries_;
  std::vector<Cost> costs_;
};

class FleetsTerm final : public Term {
 public:
  explicit FleetsTerm(const Settings& settings)
      : settings_(settings),
        count_(static_cast<int>(settings.group("keys").texts("species").size())) {}

  void declare(Equations& equations) const override {
    equations.declare({"harvest"});
    equations.declare({kEffort, Per::own, 1, 0, ParameterKind::number, Vector(count_, 1)});
    Settings::check(static_cast<int>(equations[kEffort].size()) == count_, "keys");
    takes(settings_, "species", "species", equations, {});
    for (const Take& take : takes(settings_.group("routes"), "from", "pool", equations, {})) {
      equations.variables[take.pool].open = true;
    }
  }

  void describe(const Equations& /*equations*/, Outline& /*out*/) const override {}

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const override {
    return std::make_unique<FleetsEvaluator>(
        part, takes(settings_, "species", "species", part, selection),
        takes(settings_.group("routes"), "from", "pool", part, selection),
        settings_.numbers("share").size(), costs());
  }

 private:
  std::vector<Cost> costs() const {
    std::vector<Cost> found;
    if (!settings_.has("fixed_cost")) return found;
    const std::vector<int> fleet = settings_.indices("fleet", count_);
    const int entries = static_cast<int>(fleet.size());
    const Vector& fixed = settings_.numbers("fixed_cost", entries);
    const Vector& by_effort = settings_.numbers("effort_cost", entries);
    for (int k = 0; k < entries; ++k) found.push_back({fleet[k], fixed[k], by_effort[k]});
    return found;
  }

  // The rows of a table whose two ends a selection keeps, at their new positions.
  std::vector<Take> takes(const Settings& table, const char* from, const char* to,
                          const Equations& part, const Selection& selection) const {
    const std::vector<int> species = table.indices(from, selection.whole_size(part));
    const std::vector<int> pool = table.indices(to, selection.whole_size(part));
    const std::vector<int> fleet = table.indices("fleet", count_);
    const Vector& share = table.numbers("share", static_cast<int>(species.size()));
    Settings::check(pool.size() == share.size() && fleet.size() == share.size(), "fleet");
    Settings::check(all_finite(share), "share");
    std::vector<Take> kept;
    for (std::size_t k = 0; k < share.size(); ++k) {
      const Take take{selection.position(Per::species, species[k]), fleet[k],
                      selection.position(Per::species, pool[k]), share[k], k};
      if (take.species >= 0 && take.pool >= 0) kept.push_back(take);
    }
    return kept;
  }

  Settings settings_;
  int count_;
};

const bool fleets_registered = Registry<Term>::add<FleetsTerm>("fleets");

}  // namespace
}  // namespace trophodyn

// Non-trophic links (after Kefi et al. 2012). For one target and one effect, let z be the target's
// intensity times the sum of strength times biomass over its sources. Then
//
//   facilitation   multiplies a producer's production by 1 + z, or divides a consumer's mortality
//   refuge         divides every consumer's preference for the target by 1 + z
//   interference   multiplies the target's half saturation by 1 + z
//   competition    multiplies its production, or its gains from food, by max(0, 1 - z)
#include "terms/interactions.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"
#include "model/drivers.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/model.h"
#include "model/term.h"

namespace trophodyn {
namespace {

enum class Form : std::uint8_t { raises, divides, crowds_out };

// What an effect does to a target that eats, or to one that does not.
struct Action {
  Form form;
  std::vector<const char*> parameters;
};

Action action_of(Effect effect, bool eats) {
  if (effect == Effect::refuge) return {Form::divides, {"preference"}};
  if (effect == Effect::interference) return {Form::raises, {"half_saturation"}};
  const bool helps = effect == Effect::facilitation;
  if (eats)
    return helps ? Action{Form::divides, {"mortality"}} : Action{Form::crowds_out, {"gain"}};
  // A producer in a foraging arena grows by its intake.
  return {helps ? Form::raises : Form::crowds_out,
          {"growth", "crowding", "strength", "max_growth", "intake"}};
}

// The values of a parameter that belong to a target.
void add_values(Equations& part, Parameter& parameter, int target,
                std::vector<Modifier::Value>& out) {
  if (parameter.per == Per::species) return out.push_back({&parameter, target});
  const std::vector<int>& owners = parameter.per == Per::competition ? part.affected
                                   : parameter.name == "gain"        ? part.consumer
                                                                     : part.resource;
  for (int k = 0; k < static_cast<int>(owners.size()); ++k) {
    if (owners[k] == target) out.push_back({&parameter, k});
  }
}

class InteractionsEvaluator final : public Modifier {
 public:
  // All that acts on one target by one effect.
  struct Row {
    int target;
    Form form;
    const Vector* intensity;
    std::vector<Sensitivity::Entry> sources = {};  // each with its strength
  };

  std::vector<Row> rows;

  double cost() const override {
    double total = 0;
    for (const Row& row : rows) total += 20 + static_cast<double>(row.sources.size());
    return total;
  }
  void add_flows(const State& /*state*/, Flows& out) override { out.complete = false; }

  double factor(const State& state, int k) override {
    const double z = intensity(rows[k]) * exposure(state, rows[k]);
    if (rows[k].form == Form::crowds_out) return std::max(1 - z, 0.0);
    return rows[k].form == Form::raises ? 1 + z : 1 / (1 + z);
  }

  std::vector<Sensitivity::Entry> gradient(const State& state, int k) override {
    const double by_exposure = intensity(rows[k]) * slope_in_z(state, k);
    if (by_exposure == 0) return {};
    std::vector<Sensitivity::Entry> slopes = rows[k].sources;
    for (Sensitivity::Entry& slope : slopes) slope.value *= by_exposure;
    return slopes;
  }

  double sensitivity(const State& state, int k, const Vector& own, int index) override {
    const bool is_read = &own == rows[k].intensity && index == rows[k].target;
    return is_read ? exposure(state, rows[k]) * slope_in_z(state, k) : 0;
  }

 private:
  static double intensity(const Row& row) { return (*row.intensity)[row.target]; }
  static double exposure(const State& state, const Row& row) {
    double total = 0;
    for (const auto& [source, strength] : row.sources) total += strength * state.biomass[source];
    return total;
  }
  double slope_in_z(const State& state, int k) {
    const double value = factor(state, k);
    if (rows[k].form == Form::crowds_out) return value > 0 ? -1 : 0;
    return rows[k].form == Form::raises ? 1 : -value * value;
  }
};

// Each entry has its target in `species` and its source in `reads`, where 0 is one that was
// removed.
class InteractionsTerm final : public Term {
 public:
  explicit InteractionsTerm(const Settings& settings)
      : settings_(settings),
        effects_(settings.indices("effect", kEffectNames.size())),
        count_(static_cast<int>(effects_.size())) {}

  void declare(Equations& equations) const override {
    const Vector& sources = settings_.numbers("reads", count_);
    Settings::check(settings_.indices("species", equations.species).size() == effects_.size(),
                    "species");
    for (int k = 0; k < count_; ++k) {
      Settings::check(sources[k] >= 0 && sources[k] <= equations.species, "reads");
      for (const char* name : action(k).parameters) {
        if (equations.has(name)) equations.parameter(name).modified = true;
      }
    }
    for (const char* name : kIntensityNames) equations.declare({name});
  }

  void describe(const Equations& /*equations*/, Outline& out) const override {
    out.curvature.insert("non-trophic links");
  }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const override {
    auto made = std::make_unique<InteractionsEvaluator>();
    const Vector &targets = settings_.numbers("species"), &sources = settings_.numbers("reads");
    const Vector& strength = settings_.numbers("strength", count_);
    const auto position = [&](double from_one) {
      return from_one == 0 ? -1 : selection.position(Per::species, static_cast<int>(from_one) - 1);
    };
    std::map<std::pair<int, int>, std::size_t> known;
    for (int k = 0; k < count_; ++k) {
      const int target = position(targets[k]), source = position(sources[k]);
      if (target < 0 || source < 0) continue;
      const auto [at, is_new] = known.try_emplace({target, effects_[k]}, made->rows.size());
      if (is_new) {
        const Action does = action(k);
        made->rows.push_back({target, does.form, &part[kIntensityNames.at(effects_[k])]});
        made->targets.emplace_back();
        for (const char* name : does.parameters) {
          if (part.has(name)) add_values(part, part.parameter(name), target, made->targets.back());
        }
      }
      made->rows[at->second].sources.push_back({source, strength[k]});
    }
    return made;
  }

 private:
  Action action(int k) const {
    return action_of(static_cast<Effect>(effects_[k]), settings_.numbers("eats", count_)[k] != 0);
  }

  Settings settings_;
  std::vector<int> effects_;
  int count_;
};

const bool interactions_registered = Registry<Term>::add<InteractionsTerm>("interactions");

}  // namespace

void add_interactions(Model& model, const std::vector<Interaction>& interactions) {
  Vector is_consumer(model.size), targets, sources, effects, strengths, eats;
  for (const int j : model.consumer) is_consumer[j] = 1;
  for (const auto& [source, target, effect, strength] : interactions) {
    targets.push_back(target + 1);
    sources.push_back(source + 1);
    effects.push_back(static_cast<int>(effect) + 1);
    strengths.push_back(strength);
    eats.push_back(is_consumer[target]);
  }
  Settings settings;
  settings.set("species", targets);
  settings.set("reads", sources);
  settings.set("effect", effects);
  settings.set("strength", strengths);
  settings.set("eats", eats);
  model.add(std::make_shared<InteractionsTerm>(settings));
}

}  // namespace trophodyn

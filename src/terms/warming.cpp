// Warming multiplies each rate by Arrhenius's factor, exp(E dT / (k T (T + dT))), with an
// activation energy E for each kind of rate and species.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/drivers.h"
#include "model/equations.h"
#include "model/term.h"

namespace trophodyn {
namespace {

constexpr double kBoltzmann = 8.617333262e-5;  // eV per kelvin
constexpr double kFreezing = 273.15;

double kelvin_of(double usual, double warming) {
  return std::max(usual + kFreezing + warming, 1.0);
}
// How much warming lowers the inverse of the absolute temperature.
double thaw_of(double usual, double warming) {
  return 1 / (usual + kFreezing) - 1 / kelvin_of(usual, warming);
}

// One value that warming scales.
struct Target {
  Parameter* parameter;
  int index;
  int species;  // whose warming counts
  // Its energy is the first of these less the second, if there is one.
  const Vector *raising, *lowering;
  double unscaled = 0, factor = 1;

  double& value() const { return parameter->values[index]; }
  double energy() const {
    return (*raising)[species] - (lowering == nullptr ? 0 : (*lowering)[species]);
  }
  void scale(double thaw) {
    unscaled = value();
    factor = std::exp(energy() * thaw / kBoltzmann);
    value() *= factor;
  }
};

std::vector<Target> find_targets(Equations& equations) {
  const auto named = [&](const char* name) -> Parameter* {
    return equations.has(name) ? &equations.parameters[equations.position_of(name)] : nullptr;
  };
  std::vector<bool> eats(equations.size);
  for (const int consumer : equations.consumer) eats[consumer] = true;
  std::vector<Target> targets;
  targets.reserve(8 * eats.size());
  enum Among : std::uint8_t { kAll, kConsumers, kProducers };
  const auto add = [&](const char* name, Among among, const Vector& raising,
                       const Vector* lowering = nullptr) {
    Parameter* const parameter = named(name);
    for (int i = 0; i < equations.size && parameter != nullptr; ++i) {
      const bool applies = equations.is_alive(i) && among != (eats[i] ? kProducers : kConsumers);
      const bool warms = raising[i] != 0 || (lowering != nullptr && (*lowering)[i] != 0);
      if (applies && warms) targets.push_back({parameter, i, i, &raising, lowering});
    }
  };
  const Vector &metabolism = equations["energy_metabolism"], &growth = equations["energy_growth"];
  const Vector &capacity = equations["energy_capacity"], &intake = equations["energy_intake"];
  const Vector& attack = equations["energy_attack"];
  for (const char* name : {"mortality", "self_limitation"}) add(name, kAll, metabolism);
  for (const char* name : {"growth", "max_growth"}) add(name, kAll, growth);
  add("crowding", kAll, growth, &capacity);
  add("capacity", kAll, capacity);
  add("intake", kConsumers, intake);
  for (const char* name : {"half_saturation", "interference"})
    add(name, kConsumers, intake, &attack);
  // A producer in a foraging arena grows by its intake, and its usual biomass is its capacity.
  add("intake", kProducers, growth);
  add("usual_biomass", kProducers, capacity);
  // Competition among producers is a part of their crowding.
  Parameter* const strength = named("strength");
  for (int k = 0; k < equations.count(Per::competition); ++k) {
    const int i = equations.affected[k];
    if (eats[i] || eats[equations.competitor[k]]) continue;
    targets.push_back({strength, k, i, &growth, &capacity});
  }
  return targets;
}

class Warming final : public Scaling {
 public:
  // It does nothing unless it has targets.
  Warming(const Equations& equations, std::vector<Target> targets)
      : warming_(equations["warming"]),
        usual_(equations["usual_temperature"]),
        targets_(std::move(targets)) {
    for (Target& target : targets_) {
      target.unscaled = target.value();
      by_value_[&target.value()] = &target;
    }
  }

  double cost() const override { return 8.0 * static_cast<double>(targets_.size()); }

  void scale() override {
    for (Target& target : targets_) target.scale(thaw(target.species));
  }

  void restore() override {
    for (const Target& target : targets_) target.value() = target.unscaled;
  }

  double factor_on(const double* value) const override {
    const auto found = by_value_.find(value);
    return found == by_value_.end() ? 1 : found->second->factor;
  }

  std::vector<Dependent> dependents(const Vector& parameter, int index) const override {
    std::vector<Dependent> found;
    const double per_degree = 1 / (kelvin(index) * kelvin(index));
    for (const Target& target : targets_) {
      if (target.species != index) continue;
      const double slope = &parameter == &warming_         ? target.energy() * per_degree
                           : &parameter == target.raising  ? thaw(index)
                           : &parameter == target.lowering ? -thaw(index)
                                                           : 0;
      if (slope == 0) continue;
      found.push_back(
          {&target.parameter->values, target.index, target.value() * slope / kBoltzmann});
    }
    return found;
  }

 private:
  double kelvin(int i) const { return kelvin_of(usual_[i], warming_[i]); }
  double thaw(int i) const { return thaw_of(usual_[i], warming_[i]); }

  const Vector &warming_, &usual_;
  std::vector<Target> targets_;
  std::map<const double*, const Target*> by_value_;
};

// Warming that never changes during a run, and has been applied already.
class SteadyWarming final : public Driver {
 public:
  double cost() const override { return 0; }
};

class WarmingTerm final : public Term {
 public:
  explicit WarmingTerm(const Settings& /*settings*/) {}

  void declare(Equations& equations) const override {
    equations.declare({"warming", Per::species, 0, -100});
    const auto fixed = [&](const char* name, double usual, double least) {
      equations.declare({name, Per::species, usual, least, ParameterKind::exponent});
    };
    fixed("usual_temperature", 20, -100);
    fixed("energy_metabolism", 0.65, -kInfinity);
    fixed("energy_growth", 0.84, -kInfinity);
    fixed("energy_capacity", -0.71, -kInfinity);
    fixed("energy_intake", 0.26, -kInfinity);
    fixed("energy_attack", 0.38, -kInfinity);
  }

  void describe(const Equations& /*equations*/, Outline& out) const override {
    out.curvature.insert("warming");
  }

  void prepare(Equations& part) const override {
    std::vector<Target> targets = find_targets(part);
    const bool is_steady = !moves(part, targets);
    const Vector &usual = part["usual_temperature"], &warming = part["warming"];
    for (Target& target : targets) {
      if (is_steady) {
        target.scale(thaw_of(usual[target.species], warming[target.species]));
      } else {
        target.parameter->modified = true;
      }
    }
  }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& /*selection*/) const override {
    std::vector<Target> targets = find_targets(part);
    if (!moves(part, targets)) return std::make_unique<SteadyWarming>();
    return std::make_unique<Warming>(part, std::move(targets));
  }

 private:
  // Whether the rates must be scaled afresh during a run. They must if the warming changes, if an
  // energy is being fitted, or if a series or modifier also sets one of them.
  static bool moves(const Equations& part, const std::vector<Target>& targets) {
    const auto is_modified = [](const Target& target) { return target.parameter->modified; };
    const auto is_fitted_energy = [](const Parameter& parameter) {
      return parameter.modified && parameter.name.rfind("energy_", 0) == 0;
    };
    return part.is_driven(part.position_of("warming")) ||
           std::any_of(part.parameters.begin(), part.parameters.end(), is_fitted_energy) ||
           std::any_of(targets.begin(), targets.end(), is_modified);
  }
};

const bool warming_registered = Registry<Term>::add<WarmingTerm>("warming");

}  // namespace
}  // namespace trophodyn

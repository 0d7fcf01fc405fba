// Warming multiplies each rate by Arrhenius's factor, exp(E dT / (k T (T + dT))), with an
// activation energy E for each kind of rate and species.
#include <cmath>
#include <map>

#include "dynamics/drivers.h"

namespace trophodyn {
namespace {

constexpr double kBoltzmann = 8.617333262e-5;  // eV per kelvin
constexpr double kFreezing = 273.15;

// One value that warming scales.
struct Target {
  Parameter* parameter;
  int index;
  int species;  // whose warming counts
  double energy;
  double unscaled = 0, factor = 1;

  double& value() const { return parameter->values[index]; }
};

std::vector<Target> find_targets(Equations& equations) {
  const auto named = [&](const char* name) -> Parameter* {
    for (Parameter& parameter : equations.parameters) {
      if (parameter.name == name) return &parameter;
    }
    return nullptr;
  };
  std::vector<Target> targets;
  const auto add = [&](const char* name, int i, double energy) {
    Parameter* const parameter = named(name);
    if (parameter != nullptr && energy != 0) targets.push_back({parameter, i, i, energy});
  };
  const Vector &metabolism = equations["energy_metabolism"], &growth = equations["energy_growth"];
  const Vector &capacity = equations["energy_capacity"], &intake = equations["energy_intake"];
  const Vector& attack = equations["energy_attack"];
  std::vector<bool> eats(equations.size);
  for (const int consumer : equations.consumer) eats[consumer] = true;
  for (int i = 0; i < equations.size; ++i) {
    if (equations.pool[i]) continue;
    for (const char* name : {"mortality", "self_limitation"}) add(name, i, metabolism[i]);
    for (const char* name : {"growth", "max_growth"}) add(name, i, growth[i]);
    add("crowding", i, growth[i] - capacity[i]);
    add("capacity", i, capacity[i]);
    if (eats[i]) {
      add("intake", i, intake[i]);
      for (const char* name : {"half_saturation", "interference"})
        add(name, i, intake[i] - attack[i]);
    } else {
      // A producer in a foraging arena grows by its intake, and its usual biomass is its capacity.
      add("intake", i, growth[i]);
      add("usual_biomass", i, capacity[i]);
    }
  }
  // Competition among producers is a part of their crowding.
  Parameter* const strength = named("strength");
  for (int k = 0; k < equations.count(Per::competition); ++k) {
    const int i = equations.affected[k];
    if (eats[i] || eats[equations.competitor[k]]) continue;
    targets.push_back({strength, k, i, growth[i] - capacity[i]});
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
    for (Target& target : targets_) {
      const int i = target.species;
      const double coldness = 1 / (usual_[i] + kFreezing) - 1 / kelvin(i);
      target.unscaled = target.value();
      target.factor = std::exp(target.energy * coldness / kBoltzmann);
      target.value() *= target.factor;
    }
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
    if (&parameter != &warming_) return found;
    const double per_degree = 1 / (kBoltzmann * kelvin(index) * kelvin(index));
    for (const Target& target : targets_) {
      if (target.species != index) continue;
      found.push_back(
          {&target.parameter->values, target.index, target.value() * target.energy * per_degree});
    }
    return found;
  }

 private:
  double kelvin(int i) const { return std::max(usual_[i] + kFreezing + warming_[i], 1.0); }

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
    const std::vector<Target> targets = find_targets(part);
    if (!moves(part, targets)) return Warming(part, targets).scale();
    for (const Target& target : targets) target.parameter->modified = true;
  }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& /*selection*/) const override {
    std::vector<Target> targets = find_targets(part);
    if (!moves(part, targets)) return std::make_unique<SteadyWarming>();
    return std::make_unique<Warming>(part, std::move(targets));
  }

 private:
  // Whether the rates must be scaled afresh during a run. A series on one of them replaces it.
  static bool moves(const Equations& part, const std::vector<Target>& targets) {
    const auto is_modified = [](const Target& target) { return target.parameter->modified; };
    return part.is_driven(part.position_of("warming")) ||
           std::any_of(targets.begin(), targets.end(), is_modified);
  }
};

const bool registered = Registry<Term>::add<WarmingTerm>("warming");

}  // namespace
}  // namespace trophodyn

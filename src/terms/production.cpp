// Growth that needs no food.
#include "terms/production.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <memory>
#include <vector>

#include "core/error.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"

namespace trophodyn {

ValueAndSlope Producer::rate(double biomass) const {
  const double r = growth, k = capacity, s = shape;
  switch (form) {
    case Production::logistic:
      return {r - crowding * biomass, -crowding};
    case Production::exponential:
    case Production::exponential_map: {
      const double exponent = s * (k - biomass);
      const double raised = std::exp(exponent);
      return {r * (form == Production::exponential ? std::expm1(exponent) : raised),
              -r * s * raised};
    }
    case Production::bellows:
    case Production::bellows_map: {
      const double share = 1 / (1 + std::pow(biomass / k, s));
      const double slope = -share * share * s * std::pow(biomass / k, s - 1) / k;
      if (form == Production::bellows) return {r * (2 * share - 1), 2 * r * slope};
      const double scale = r / std::pow(k, s);
      return {scale * share, scale * slope};
    }
    case Production::allee: {
      const double mates = s == 0 ? 1 : biomass / (biomass + s);
      const double mates_slope = s == 0 ? 0 : s / ((biomass + s) * (biomass + s));
      return {r * (1 - biomass / k) * mates, r * ((1 - biomass / k) * mates_slope - mates / k)};
    }
  }
  throw Error("Unknown form of production.");
}

namespace {

struct FormSlopes {
  double by_capacity = 0, by_shape = 0;
};

FormSlopes form_slopes(const Producer& producer, double biomass) {
  const double r = producer.growth, k = producer.capacity, s = producer.shape;
  if (producer.form == Production::logistic) return {};
  if (producer.form == Production::allee) {
    if (biomass == 0) return {};
    const double mates = biomass / (biomass + s);
    return {r * mates * biomass / (k * k), -r * (1 - biomass / k) * mates / (biomass + s)};
  }
  if (producer.form == Production::exponential || producer.form == Production::exponential_map) {
    const double raised = r * std::exp(s * (k - biomass));
    return {raised * s, raised * (k - biomass)};
  }
  const double share = 1 / (1 + std::pow(biomass / k, s)), spread = share * (1 - share);
  const FormSlopes of_share{spread * s / k, biomass > 0 ? -spread * std::log(biomass / k) : 0};
  if (producer.form == Production::bellows) {
    return {2 * r * of_share.by_capacity, 2 * r * of_share.by_shape};
  }
  const double scale = r / std::pow(k, s);
  return {scale * (of_share.by_capacity - share * s / k),
          scale * (of_share.by_shape - share * std::log(k))};
}

// The positive part of a form that is not logistic.
double births(const Producer& producer, double biomass) {
  const double r = producer.growth, s = producer.shape;
  if (producer.form == Production::allee) return s == 0 ? r : r * biomass / (biomass + s);
  const bool is_net =
      producer.form == Production::exponential || producer.form == Production::bellows;
  return producer.rate(biomass).value + (is_net ? r : 0);
}

// Net production that is 0 or less has no exponent. Its crowding is then counted as quadratic
// mortality, and whatever is still negative as mortality too.
void make_positive(Process& production, Process& mortality) {
  const double crowding = std::abs(production.flow - production.response);
  if (production.flow > 1e-9 * crowding) return;
  production.add(crowding, 2);
  mortality.add(crowding, 2);
  if (production.flow > 1e-9 * crowding) return;
  mortality.add({-production.flow, -production.response});
  production = Process();
}

class ProductionEvaluator final : public Evaluator {
 public:
  explicit ProductionEvaluator(const Equations& equations)
      : size_(equations.size),
        form_(equations["production"]),
        growth_(equations["growth"]),
        crowding_(equations["crowding"]),
        capacity_(equations["capacity"]),
        shape_(equations["shape"]) {
    for (int i = 0; i < size_; ++i) {
      if (!is_logistic(i)) curved_.push_back(i);
    }
  }

  void pack(const Packing& out) override {
    for (int i = 0; i < size_; ++i) {
      if (!is_logistic(i)) continue;
      out.own_rate[i] += growth_[i];
      out.own_slope[i] -= crowding_[i];
    }
  }
  bool packs(const Vector& parameter) const override {
    return &parameter == &crowding_ || (&parameter == &growth_ && curved_.empty());
  }
  bool has_rates() const override { return !curved_.empty(); }
  double cost() const override { return 40 + 3.0 * size_; }

  void add_rates(const State& state, const Rates& out) override {
    for (const int i : curved_) out.growth[i] += producer(i).rate(state.biomass[i]).value;
  }

  // At its capacity a producer's net production is zero, but its turnover is not.
  void add_turnover(const State& state, const Rates& out) override {
    for (int i = 0; i < size_; ++i) {
      const double biomass = state.biomass[i];
      const auto [value, slope] = producer(i).rate(biomass);
      out.growth[i] += std::abs(value) + (biomass > 0 ? std::abs(slope) * biomass : 0);
    }
  }

  void add_gains(const State& state, const Rates& out) override {
    for (int i = 0; i < size_; ++i) {
      out.growth[i] +=
          std::max(is_logistic(i) ? growth_[i] : births(producer(i), state.biomass[i]), 0.0);
    }
  }

  void add_flows(const State& state, Flows& out) override {
    for (int i = 0; i < size_; ++i) {
      const double biomass = state.biomass[i];
      const auto [value, slope] = producer(i).rate(biomass);
      Process production{value * biomass, (value + slope * biomass) * biomass};
      make_positive(production, out.mortality[i]);
      out.production[i].add(production);
    }
  }

  void linearise(const State& state, const Vector& stretch, Slopes& out) override {
    for (const int i : curved_) {
      if (stretch[i] != 0) out.own[i] += producer(i).rate(state.biomass[i]).slope * stretch[i];
    }
  }

  void add_sensitivity(const State& state, const Vector& parameter, int i,
                       Sensitivity& out) override {
    if (&parameter == &growth_) {
      const Producer unit{production_form(form_[i]), 1, 0, capacity_[i], shape_[i]};
      out.growth.push_back({i, unit.rate(state.biomass[i]).value});
    } else if (&parameter == &crowding_ && is_logistic(i)) {
      out.growth.push_back({i, -state.biomass[i]});
    } else if (&parameter == &capacity_ || &parameter == &shape_) {
      const FormSlopes slopes = form_slopes(producer(i), state.biomass[i]);
      out.growth.push_back({i, &parameter == &shape_ ? slopes.by_shape : slopes.by_capacity});
    }
  }

 private:
  bool is_logistic(int i) const { return form_[i] == choice_of(Production::logistic); }
  Producer producer(int i) const {
    return {production_form(form_[i]), growth_[i], crowding_[i], capacity_[i], shape_[i]};
  }

  int size_;
  const Vector &form_, &growth_, &crowding_, &capacity_, &shape_;
  std::vector<int> curved_;
};

class ProductionTerm final : public Term {
 public:
  explicit ProductionTerm(const Settings& /*settings*/) {}

  void declare(Equations& equations) const override {
    equations.declare({"production", Per::species, 1, 1, ParameterKind::choice});
    equations.declare({"growth", Per::species, 0, -kInfinity});
    equations.declare({"crowding"});
    equations.declare({"capacity", Per::species, 1, DBL_MIN});
    equations.declare({"shape", Per::species, 1});
  }

  void describe(const Equations& equations, Outline& out) const override {
    const Vector &forms = equations["production"], &growth = equations["growth"];
    for (int i = 0; i < equations.size; ++i) {
      const Production form = production_form(forms[i]);
      if (growth[i] > 0) out.sustained[i] = true;
      if (growth[i] == 0 || form == Production::logistic) continue;
      out.curvature.insert("production that is not logistic");
      const bool bellows = form == Production::bellows || form == Production::bellows_map;
      if (bellows) out.add_power(i, equations["shape"][i]);
    }
  }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& /*selection*/) const override {
    return std::make_unique<ProductionEvaluator>(part);
  }
};

const bool production_registered = Registry<Term>::add<ProductionTerm>("production");

}  // namespace
}  // namespace trophodyn

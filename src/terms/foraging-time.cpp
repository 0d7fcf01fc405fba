// Ecosim's foraging time T, relative to the balance. A hungry consumer forages for longer, and so
// eats more and is eaten more. Each month Ecosim replaces T by
//
//   min(longest_foraging, shortest_foraging + (1 - shortest_foraging) T (1 - a + a wanted / eaten))
//
// where a is the `foraging_adjustment`. Here T moves towards that at the rate of one month. What is
// wanted is 1 - r + r usual_risk / risk, where r is the `foraging_caution` and the risk is
// predation and mortality. The share `foraging_mortality` of a species' mortality is in proportion
// to T.
//
// Each inner variable is the logarithm of one species' T.
#include <cmath>
#include <cstddef>
#include <memory>
#include <vector>

#include "core/dual.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"
#include "terms/inner-variables.h"
#include "terms/link-feeding.h"

namespace trophodyn {
namespace {

constexpr double kMonthly = 12;

enum Input : int { kLevel, kFullness, kPredation, kParameter, kInputs };
using TimeSlope = Dual<kInputs>;

class ForagingEvaluator final : public Forager {
 public:
  ForagingEvaluator(const Equations& equations, const std::vector<int>& positions)
      : adjustment_(equations["foraging_adjustment"]),
        shortest_(equations["shortest_foraging"]),
        longest_(equations["longest_foraging"]),
        caution_(equations["foraging_caution"]),
        usual_risk_(equations["usual_risk"]),
        exposed_(equations["foraging_mortality"]),
        mortality_(equations["mortality"]) {
    const std::size_t count = positions.size() / 2;
    for (std::size_t k = 0; k < count; ++k) {
      if (positions[count + k] >= 0) foragers_.push_back({positions[k], positions[count + k]});
    }
  }

  bool reads(const Vector& parameter) const override { return &parameter == &mortality_; }
  double cost() const override { return 30.0 * static_cast<double>(foragers_.size()); }

  void before_feeding(const State& state) override {
    for (const auto& [i, variable] : foragers_) {
      if (i >= 0) meals_->time[i] = std::exp(inner_value(state.biomass[variable]));
    }
  }

  void add_rates(const State& state, const Rates& out) override {
    const auto as_it_is = [](int /*input*/, double value) { return value; };
    const auto read = [](const Vector& values, int i) { return values[i]; };
    for (const Entry& own : foragers_) {
      const Change<double> change = change_of<double>(state, own, as_it_is, read);
      out.growth[own.variable] += change.level;
      if (own.species >= 0) out.growth[own.species] += change.biomass;
    }
  }

  void add_turnover(const State& /*state*/, const Rates& out) override {
    for (const Entry& own : foragers_) out.growth[own.variable] += kMonthly;
  }

  void add_flows(const State& /*state*/, Flows& out) override { out.complete = false; }

  void before_linearising(const State& state) override {
    changes_.clear();
    for (const Entry& own : foragers_) {
      const auto& [i, variable] = own;
      const TimeSlope& level = changes_.emplace_back(slopes_of(state, own, nullptr)).level;
      if (i < 0) continue;
      const TimeSlope time = exp(inner_value(TimeSlope::along(kLevel, state.biomass[variable])));
      meals_->time_slopes[i] = {{variable, time.slope[kLevel]}};
      meals_->by_fullness[i] = {{variable, level.slope[kFullness]}};
      meals_->by_predation[i].clear();
      if (caution_[i] != 0) meals_->by_predation[i] = {{variable, level.slope[kPredation]}};
    }
  }

  void linearise(const State& /*state*/, const Vector& stretch, Slopes& out) override {
    for (std::size_t k = 0; k < foragers_.size(); ++k) {
      const auto& [i, variable] = foragers_[k];
      out.own[variable] += changes_[k].level.slope[kLevel] * stretch[variable];
      if (i >= 0)
        out.add_growth(i, variable, changes_[k].biomass.slope[kLevel] * stretch[variable]);
    }
  }

  void add_sensitivity(const State& state, const Vector& parameter, int index,
                       Sensitivity& out) override {
    for (const Entry& own : foragers_) {
      if (own.species != index) continue;
      const Change<TimeSlope> change = slopes_of(state, own, &parameter);
      out.growth.push_back({own.variable, change.level.slope[kParameter]});
      out.growth.push_back({index, change.biomass.slope[kParameter]});
    }
  }

 private:
  struct Entry {
    int species, variable;
  };
  // The growth of the variable's level, and what the species' own growth gains.
  template <class T>
  struct Change {
    T level, biomass;
  };

  template <class T, class Seed, class Read>
  Change<T> change_of(const State& state, const Entry& own, const Seed& seed,
                      const Read& read) const {
    using std::exp;
    const int i = own.species;
    const T level = seed(kLevel, state.biomass[own.variable]), value = inner_value(level);
    if (i < 0) return {inner_growth(level, value * -kMonthly), 0};
    const T time = exp(value), caution = read(caution_, i), adjustment = read(adjustment_, i);
    const T mortality = read(mortality_, i), shortest = read(shortest_, i);
    const T risk = seed(kPredation, meals_->predation[i]) + mortality + kTrace;
    const T wanted = 1 - caution + caution * read(usual_risk_, i) / risk;
    const T hunger = wanted / (seed(kFullness, meals_->fullness[i]) + kTrace);
    T next = shortest + (1 - shortest) * time * (1 - adjustment + adjustment * hunger);
    if (value_of(next) > longest_[i]) next = read(longest_, i);
    return {inner_growth(level, kMonthly * (next / time - 1)),
            mortality * read(exposed_, i) * (1 - time)};
  }

  Change<TimeSlope> slopes_of(const State& state, const Entry& own, const Vector* parameter) const {
    const auto read = [&](const Vector& values, int i) {
      return TimeSlope::along(&values == parameter ? kParameter : -1, values[i]);
    };
    return change_of<TimeSlope>(state, own, TimeSlope::along, read);
  }

  const Vector &adjustment_, &shortest_, &longest_, &caution_, &usual_risk_, &exposed_, &mortality_;
  std::vector<Entry> foragers_;
  std::vector<Change<TimeSlope>> changes_;
};

class ForagingTerm final : public Term {
 public:
  explicit ForagingTerm(const Settings& settings) : settings_(settings) {}

  void declare(Equations& equations) const override {
    const std::size_t count = settings_.numbers("start").size();
    Settings::check(equations.has("imported"), "terms");
    add_inner_variables(settings_, count, static_cast<int>(count), equations);
    equations.declare({"foraging_adjustment"});
    equations.declare({"shortest_foraging", Per::species, 0.1, 1e-300});
    equations.declare({"longest_foraging", Per::species, 2, 1});
    equations.declare({"foraging_caution"});
    equations.declare({"usual_risk"});
    equations.declare({"foraging_mortality"});
  }

  void describe(const Equations& equations, Outline& out) const override {
    out.curvature.insert("adjusted foraging times");
    for (int i = equations.species; i < equations.size; ++i) out.sustained[i] = true;
  }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const override {
    return std::make_unique<ForagingEvaluator>(part, read_positions(settings_, selection));
  }

 private:
  Settings settings_;
};

const bool foraging_time_registered = Registry<Term>::add<ForagingTerm>("foraging_time");

}  // namespace
}  // namespace trophodyn

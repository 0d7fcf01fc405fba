// Stanzas: species that are the ages of one stock. What they gain by feeding is their ration, and
// they grow, age and spawn as stock.h describes. `recruitment` multiplies the number of recruits.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "core/dual.h"
#include "core/error.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"
#include "terms/inner-variables.h"
#include "terms/link-feeding.h"
#include "terms/stock.h"

namespace trophodyn {
namespace {

using Slope = Stock::Slope;
constexpr int kDirections = static_cast<int>(Slope().slope.size());

// The variables of an absent stanza return to 0 at this rate, which is a month's.
constexpr double kForgetting = 12;
// This share of the usual recruits comes at a `recruitment` of 0. The young then do not count as
// extinct during a few years without recruits.
constexpr double kStrays = 1e-6;
constexpr int kMostClasses = 200;

struct Stocks {
  std::vector<Stock> stocks;
  Vector biomass, production;  // by stanza, in the balance
  int variables = 0;
};

// One stock in a kernel. Its inputs are its variables, its stanzas' biomasses, their gains and its
// recruitment. Its outputs are the growth of the first two.
class StockRates {
 public:
  StockRates(const Stock& stock, std::vector<int> positions, const double* biomass,
             const double* production)
      : stock(stock),
        stanzas(stock.stanzas()),
        variables(stock.variables()),
        at(std::move(positions)),
        biomass_(biomass),
        production_(production) {}

  int species(int stanza) const { return at[variables + stanza]; }
  int gain_input(int stanza) const { return variables + stanzas + stanza; }
  int inputs() const { return variables + 2 * stanzas + 1; }
  bool is_present(const State& state, int stanza) const {
    return species(stanza) >= 0 && state.biomass[species(stanza)] > 0;
  }

  template <class T>
  struct Work {
    std::vector<T> input, values, size, ration, output;
    std::vector<Stock::Census<T>> census;
  };

  // `seed(k, value)` makes the k-th input.
  template <class T, class Seed>
  void count(const State& state, const Seed& seed, Work<T>& work) const {
    work.input.resize(inputs());
    work.values.resize(variables);
    work.census.resize(stanzas);
    for (int k = 0; k < variables + stanzas; ++k) {
      work.input[k] = seed(k, at[k] >= 0 ? state.biomass[at[k]] : k < variables ? 1 : 0);
      if (k < variables) work.values[k] = inner_value(work.input[k]);
    }
    for (int s = 0; s < stanzas; ++s) stock.count(s, work.values.data(), work.census[s]);
  }

  template <class T, class Seed>
  void move(const State& state, const Meals& meals, double recruitment, const Seed& seed,
            Work<T>& work) const {
    work.size.resize(stanzas);
    work.ration.resize(stanzas);
    work.output.resize(variables + stanzas);
    for (int s = 0; s < stanzas; ++s) {
      work.size[s] = work.input[variables + s] * (1 / biomass_[s]);
      const T gain = seed(gain_input(s), species(s) >= 0 ? meals.gain[species(s)] : 0);
      work.ration[s] = gain / (work.census[s].appetite * production_[s]);
    }
    const T recruits = kStrays + seed(inputs() - 1, recruitment) * (1 - kStrays);
    T* const rates = work.output.data();
    stock.move(work.census, work.size.data(), work.ration.data(), recruits, rates + variables,
               rates);
    for (int s = 0; s < stanzas; ++s) {
      const bool present = is_present(state, s);
      for (int k = stock.first_variable(s); k < stock.first_variable(s) + stock.variables(s); ++k) {
        rates[k] = inner_growth(work.input[k], present ? rates[k] : work.values[k] * -kForgetting);
      }
    }
  }

  double usual_biomass(int stanza) const { return biomass_[stanza]; }
  double production(int stanza) const { return production_[stanza]; }

  const Stock& stock;
  int stanzas, variables;
  std::vector<int> at;  // the positions of its variables, and then of its stanzas
  Work<double> now;
  // From the latest linearisation.
  std::vector<Slopes::Entry> slopes;
  Meals::Slopes by_recruitment;

 private:
  const double *biomass_, *production_;
};

double as_it_is(int /*input*/, double value) { return value; }

class StanzasEvaluator final : public Forager {
 public:
  StanzasEvaluator(const Equations& equations, std::shared_ptr<const Stocks> all,
                   const std::vector<int>& positions)
      : all_(std::move(all)), recruitment_(equations["recruitment"]) {
    auto species = positions.begin(), variable = positions.end() - all_->variables;
    for (const Stock& stock : all_->stocks) {
      std::vector<int> own(variable, variable + stock.variables());
      own.insert(own.end(), species, species + stock.stanzas());
      const auto first = species - positions.begin();
      stocks_.emplace_back(stock, std::move(own), &all_->biomass[first], &all_->production[first]);
      species += stock.stanzas();
      variable += stock.variables();
    }
  }

  double cost() const override { return 50.0 * all_->variables; }

  void join(Meals& meals) override {
    Forager::join(meals);
    for_each_stanza([&](StockRates& /*own*/, int /*s*/, int i) { meals.grows_by_gain[i] = false; });
  }

  void before_feeding(const State& state) override {
    for (StockRates& own : stocks_) own.count(state, as_it_is, own.now);
    for_each_stanza(
        [&](StockRates& own, int s, int i) { meals_->appetite[i] = own.now.census[s].appetite; });
  }

  void add_rates(const State& state, const Rates& out) override {
    for (StockRates& own : stocks_) {
      own.move(state, *meals_, recruitment(own), as_it_is, own.now);
      for (std::size_t k = 0; k < own.at.size(); ++k) {
        if (own.at[k] >= 0) out.growth[own.at[k]] += own.now.output[k];
      }
    }
  }

  void settle_invaders(const State& state, double* growth, double* rare) override;

  void add_turnover(const State& /*state*/, const Rates& out) override {
    for (const StockRates& own : stocks_) {
      for (int s = 0; s < own.stanzas; ++s) {
        const int first = own.stock.first_variable(s), i = own.species(s);
        if (i >= 0) out.growth[i] += std::abs(own.now.output[own.variables + s]);
        for (int k = first; k < first + own.stock.variables(s); ++k) {
          if (own.at[k] >= 0) out.growth[own.at[k]] += 2 * own.production(s);
        }
      }
    }
  }

  void add_flows(const State& /*state*/, Flows& out) override { out.complete = false; }

  void before_linearising(const State& state) override {
    for (StockRates& own : stocks_) differentiate(state, own);
  }

  void linearise(const State& /*state*/, const Vector& stretch, Slopes& out) override {
    for (const StockRates& own : stocks_) {
      for (const auto& [row, column, value] : own.slopes) {
        out.add_growth(row, column, value * stretch[column]);
      }
    }
  }

  void add_sensitivity(const State& /*state*/, const Vector& parameter, int index,
                       Sensitivity& out) override {
    if (&parameter != &recruitment_) return;
    for_each_stanza([&](StockRates& own, int /*s*/, int i) {
      if (i != index) return;
      const double others = recruitment(own, i);
      for (const auto& [row, slope] : own.by_recruitment)
        out.growth.push_back({row, slope * others});
    });
  }

 private:
  template <class Action>
  void for_each_stanza(const Action& action) {
    for (StockRates& own : stocks_) {
      for (int s = 0; s < own.stanzas; ++s) {
        if (own.species(s) >= 0) action(own, s, own.species(s));
      }
    }
  }

  // The factors of all a stock's stanzas multiply, so that any of them may be named.
  double recruitment(const StockRates& own, int except = -1) const {
    double product = 1;
    for (int s = 0; s < own.stanzas; ++s) {
      const int i = own.species(s);
      if (i >= 0 && i != except) product *= recruitment_[i];
    }
    return product;
  }

  void differentiate(const State& state, StockRates& own);
  // Where an input's slopes go, if it is a gain or the recruitment.
  Meals::Slopes* slopes_in(StockRates& own, int input) const {
    if (input + 1 == own.inputs()) return &own.by_recruitment;
    const int s = input - own.gain_input(0);
    return s >= 0 && own.species(s) >= 0 ? &meals_->by_gain[own.species(s)] : nullptr;
  }

  std::shared_ptr<const Stocks> all_;
  const Vector& recruitment_;
  std::vector<StockRates> stocks_;
  StockRates::Work<Slope> work_;
};

void StanzasEvaluator::differentiate(const State& state, StockRates& own) {
  own.slopes.clear();
  for (int s = 0; s < own.stanzas; ++s) {
    if (own.species(s) >= 0) meals_->appetite_slopes[own.species(s)].clear();
  }
  const int outputs = static_cast<int>(own.at.size());
  for (int first = 0; first < own.inputs(); first += kDirections) {
    const auto seed = [&](int k, double value) { return Slope::along(k - first, value); };
    own.count(state, seed, work_);
    own.move(state, *meals_, recruitment(own), seed, work_);
    for (int input = first; input < std::min(first + kDirections, own.inputs()); ++input) {
      Meals::Slopes* const list = slopes_in(own, input);
      const int column = input < outputs ? own.at[input] : -1;
      if (list != nullptr) list->clear();
      for (int k = 0; k < outputs; ++k) {
        const double slope = work_.output[k].slope[input - first];
        if (slope == 0 || own.at[k] < 0) continue;
        if (list != nullptr) list->push_back({own.at[k], slope});
        if (column >= 0) own.slopes.push_back({own.at[k], column, slope});
      }
      for (int s = 0; s < own.stanzas && column >= 0; ++s) {
        const double slope = work_.census[s].appetite.slope[input - first];
        const int i = own.species(s);
        if (slope != 0 && i >= 0) meals_->appetite_slopes[i].push_back({column, slope});
      }
    }
  }
}

void StanzasEvaluator::settle_invaders(const State& state, double* growth, double* rare) {
  for (const StockRates& own : stocks_) {
    Vector mortality;
    bool is_absent = true;
    for (int s = 0; s < own.stanzas && is_absent; ++s) {
      const int i = own.species(s);
      is_absent = !own.is_present(state, s);
      // A stanza that the kernel lacks stays out, as if all who reached it died.
      const double loss = i >= 0 ? own.now.output[own.variables + s] - growth[i] : kInfinity;
      mortality.push_back(std::min(loss, 1e4));
    }
    if (!is_absent || !all_finite(mortality) || !all_finite(own.now.ration)) continue;
    const double recruits = kStrays + recruitment(own) * (1 - kStrays);
    const Stock::Invader invader = own.stock.invader(mortality, own.now.ration, recruits);
    for (int s = 0; s < own.stanzas; ++s) {
      const int i = own.species(s);
      if (i >= 0) growth[i] = invader.rate;
      if (i >= 0 && rare != nullptr) rare[i] = invader.size[s] * own.usual_biomass(s);
    }
    for (int k = 0; k < own.variables && rare != nullptr; ++k) {
      if (own.at[k] >= 0) rare[own.at[k]] = std::exp(std::asinh(invader.variables[k]));
    }
  }
}

// Its settings have a value for each stanza, stock by stock and in order of age.
Stocks read_stocks(const Settings& settings) {
  const int count = static_cast<int>(settings.numbers("end").size());
  const auto column = [&](const char* name, double least, double most) -> const Vector& {
    const Vector& values = settings.numbers(name, count);
    const auto fits = [&](double value) { return value > least && value < most; };
    Settings::check(std::all_of(values.begin(), values.end(), fits), name);
    return values;
  };
  const Vector &stock = column("stock", 0, kInfinity), &end = column("end", 0, 1e4);
  const Vector &classes = column("classes", 0.99, kMostClasses), &growth = column("growth", 0, 4);
  const Vector &exponent = column("exponent", 0, 1), &maturity = column("maturity", -1e-9, 1);
  const Vector &increase = column("increase", -1e4, 1e4), &power = column("power", 0, 100);
  const Vector& spawning = column("spawning", -1e-300, 2);
  Stocks all{{}, column("biomass", 0, kInfinity), column("production", 0, 1e4)};
  for (int first = 0, s = 0; first < count; first = s) {
    LifeHistory life{growth[s], exponent[s], maturity[s], increase[s], power[s], {}, {}, {}, {}};
    for (; s < count && stock[s] == stock[first]; ++s) {
      Settings::check(s == first || end[s] > end[s - 1], "end");
      life.end.push_back(end[s]);
      life.mortality.push_back(all.production[s]);
      life.spawning.push_back(spawning[s]);
      life.classes.push_back(static_cast<int>(classes[s]));
    }
    require(life.mortality.back() + life.increase > 0,
            "A stock declines faster than its oldest fish die. Raise its BAB.");
    all.variables += all.stocks.emplace_back(life).variables();
  }
  return all;
}

class StanzasTerm final : public Term {
 public:
  explicit StanzasTerm(const Settings& settings)
      : settings_(settings), all_(std::make_shared<Stocks>(read_stocks(settings))) {}

  void declare(Equations& equations) const override {
    int variable = equations.size;
    Settings::check(equations.has("imported"), "terms");
    add_inner_variables(settings_, all_->biomass.size(), all_->variables, equations);
    equations.declare({"recruitment", Per::species, 1});
    const std::vector<int> positions = read_positions(settings_, {});
    auto species = positions.begin();
    for (const Stock& stock : all_->stocks) {
      const int youngest = *species;
      for (int s = 0; s < stock.stanzas(); ++s, ++species) {
        if (*species >= 0) equations.variables[*species].stock = youngest;
        for (int k = 0; k < stock.variables(s); ++k)
          equations.variables[variable++].stock = youngest;
      }
    }
  }

  void describe(const Equations& equations, Outline& out) const override {
    out.curvature.insert("age stanzas");
    for (int i = equations.species; i < equations.size; ++i) out.sustained[i] = true;
  }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const override {
    return std::make_unique<StanzasEvaluator>(part, all_, read_positions(settings_, selection));
  }

 private:
  Settings settings_;
  std::shared_ptr<const Stocks> all_;
};

const bool stanzas_registered = Registry<Term>::add<StanzasTerm>("stanzas");

}  // namespace
}  // namespace trophodyn

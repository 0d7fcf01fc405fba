// Growth that the scarcest nutrient limits (Schneider et al. 2016). A producer gains r G B, where r
// is its `max_growth` and G is the least of N / (K + N). Each nutrient loses that gain times the
// producer's content of the nutrient.
#include <algorithm>
#include <cfloat>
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

// The half-saturations K and the contents go by producer.
struct Nutrient {
  int pool;
  const Vector *half, *content;
};

class NutrientsEvaluator final : public Evaluator {
 public:
  NutrientsEvaluator(const Equations& equations, std::vector<Nutrient> nutrients)
      : rate_(equations["max_growth"]), nutrients_(std::move(nutrients)) {
    const bool driven = equations.is_driven(equations.position_of("max_growth"));
    for (int i = 0; i < equations.size && !nutrients_.empty(); ++i) {
      if (equations.is_alive(i) && (driven || rate_[i] != 0)) producers_.push_back({i});
    }
  }

  double cost() const override {
    return 6.0 * static_cast<double>(producers_.size() * nutrients_.size());
  }

  void add_rates(const State& state, const Rates& out) override {
    for (Producer& producer : producers_) {
      find_limit(state, producer);
      out.growth[producer.index] += rate_[producer.index] * producer.share;
      for (const Nutrient& nutrient : nutrients_) {
        out.growth[nutrient.pool] -= rate_[producer.index] * drain(state, producer, nutrient);
      }
    }
  }

  void add_turnover(const State& state, const Rates& out) override {
    for (const Producer& producer : producers_) {
      out.growth[producer.index] += rate_[producer.index] * producer.share;
      for (const Nutrient& nutrient : nutrients_) {
        out.growth[nutrient.pool] += rate_[producer.index] * drain(state, producer, nutrient);
      }
    }
  }

  void add_gains(const State& /*state*/, const Rates& out) override {
    for (const Producer& producer : producers_) {
      out.growth[producer.index] += rate_[producer.index] * producer.share;
    }
  }

  void add_flows(const State& state, Flows& out) override {
    out.complete = false;
    for (const Producer& producer : producers_) {
      const double gain = rate_[producer.index] * producer.share * state.biomass[producer.index];
      if (gain == 0) continue;
      for (const Nutrient& nutrient : nutrients_) {
        const double limits = &nutrient == producer.limit ? 1 : 0;
        out.transfers.push_back({nutrient.pool, producer.index, limits, limits * gain,
                                 (*nutrient.content)[producer.index] * gain});
      }
      out.add_feeding(producer.index, gain, 1 - producer.share, 1);
    }
  }

  void linearise(const State& state, const Vector& stretch, Slopes& out) override {
    for (const Producer& producer : producers_) {
      const int i = producer.index, scarcest = producer.limit->pool;
      const double rate = rate_[i], steepness = (1 - producer.share) / producer.sum;
      out.add_growth(i, scarcest, rate * steepness * stretch[scarcest]);
      // A nutrient's loss is differentiated whole, as an inflow, which stays finite when it is
      // empty.
      for (const Nutrient& nutrient : nutrients_) {
        const int n = nutrient.pool;
        const double uptake = rate * (*nutrient.content)[i];
        out.inflow.push_back({n, i, -uptake * producer.share * stretch[i]});
        out.inflow.push_back(
            {n, scarcest, -uptake * state.biomass[i] * steepness * stretch[scarcest]});
        // The kernel has counted the loss per unit of nutrient on the diagonal already.
        out.inflow.push_back({n, n, rate * drain(state, producer, nutrient) * stretch[n]});
      }
    }
  }

  void add_sensitivity(const State& state, const Vector& parameter, int index,
                       Sensitivity& out) override {
    for (const Producer& producer : producers_) {
      if (producer.index != index) continue;
      const double rate = rate_[index], biomass = state.biomass[index];
      const double by_growth = &parameter == &rate_ ? producer.share
                               : &parameter == producer.limit->half
                                   ? -rate * producer.share / producer.sum
                                   : 0;
      out.growth.push_back({index, by_growth});
      for (const Nutrient& nutrient : nutrients_) {
        const double by_content = &parameter == nutrient.content ? rate * producer.share : 0;
        const double change = (*nutrient.content)[index] * by_growth + by_content;
        out.inflow.push_back({nutrient.pool, -change * biomass});
      }
    }
  }

 private:
  struct Producer {
    int index;
    const Nutrient* limit = nullptr;
    double share = 0, sum = 1;  // N / (K + N) and K + N, of that nutrient
  };

  void find_limit(const State& state, Producer& producer) const {
    producer.limit = nullptr;
    for (const Nutrient& nutrient : nutrients_) {
      const double amount = state.biomass[nutrient.pool];
      const double sum = (*nutrient.half)[producer.index] + amount;
      if (producer.limit != nullptr && !(amount / sum < producer.share)) continue;
      producer = {producer.index, &nutrient, amount / sum, sum};
    }
  }

  // What a unit of a nutrient loses to a producer whose `max_growth` is 1.
  static double drain(const State& state, const Producer& producer, const Nutrient& nutrient) {
    const double amount = state.biomass[nutrient.pool];
    const double per_unit = &nutrient == producer.limit ? 1 / producer.sum
                            : amount > 0                ? producer.share / amount
                                                        : 0;
    return (*nutrient.content)[producer.index] * state.biomass[producer.index] * per_unit;
  }

  const Vector& rate_;
  std::vector<Nutrient> nutrients_;
  std::vector<Producer> producers_;
};

class NutrientsTerm final : public Term {
 public:
  explicit NutrientsTerm(const Settings& settings)
      : settings_(settings), half_(settings.texts("half")), content_(settings.texts("content")) {}

  void declare(Equations& equations) const override {
    const std::vector<int> pools = settings_.indices("species", equations.size);
    Settings::check(half_.size() == pools.size() && content_.size() == pools.size(), "nutrients");
    equations.declare({"max_growth"});
    for (std::size_t k = 0; k < pools.size(); ++k) {
      equations.variables[pools[k]].open = true;
      equations.declare({half_[k], Per::species, 0.15, DBL_MIN});
      equations.declare({content_[k], Per::species, 1.0 / static_cast<double>(pools.size())});
    }
  }

  void describe(const Equations& equations, Outline& out) const override {
    out.curvature.insert("nutrients");
    for (int i = 0; i < equations.size; ++i) {
      if (equations["max_growth"][i] == 0) continue;
      for (const int pool : settings_.indices("species", equations.size)) {
        out.links.push_back({pool, i});
      }
    }
  }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const override {
    const std::vector<int> pools = settings_.indices("species", selection.whole_size(part));
    std::vector<Nutrient> nutrients;
    for (std::size_t k = 0; k < pools.size(); ++k) {
      nutrients.push_back(
          {selection.position(Per::species, pools[k]), &part[half_[k]], &part[content_[k]]});
    }
    // A nutrient that the selection leaves out is empty, and then nothing grows.
    const auto is_absent = [](const Nutrient& nutrient) { return nutrient.pool < 0; };
    if (std::any_of(nutrients.begin(), nutrients.end(), is_absent)) nutrients.clear();
    return std::make_unique<NutrientsEvaluator>(part, std::move(nutrients));
  }

 private:
  Settings settings_;
  Settings::Texts half_, content_;  // the names of each nutrient's two parameters
};

const bool nutrients_registered = Registry<Term>::add<NutrientsTerm>("nutrients");

}  // namespace
}  // namespace trophodyn

// A balanced web, balanced and parameterised anew for uncertain inputs.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "balance/budget.h"
#include "balance/ecopath-screen.h"
#include "balance/ecopath.h"
#include "balance/model.h"
#include "balance/uncertain.h"
#include "core/interrupt.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"
#include "ensemble/recipe.h"
#include "terms/feeding.h"

namespace trophodyn {
namespace {

// The logarithm of a draw from the gamma distribution of scale 1, by Marsaglia and Tsang (2000).
double log_gamma_draw(Random& random, double shape) {
  const double boost = shape < 1 ? -random.exponential() / shape : 0;
  const double d = shape + (shape < 1 ? 1 : 0) - 1.0 / 3;
  for (;;) {
    const double z = random.normal(), cube = std::pow(1 + z / std::sqrt(9 * d), 3);
    if (cube > 0 && -random.exponential() < z * z / 2 + d * (1 - cube + std::log(cube))) {
      return std::log(d * cube) + boost;
    }
  }
}

class MeasuredRecipe : public Recipe {
 public:
  explicit MeasuredRecipe(const Settings& settings)
      : budget_(settings),
        species_(settings.texts("species")),
        rules_(read_budget_rules(settings.group("rules"), budget_.web().size)),
        ones_(budget_.web().size, static_cast<int>(budget_.web().links.size())),
        sweeps_(settings.count("sweeps")) {
    const Settings& table = settings.group("inputs");
    const std::vector<int> quantity = table.indices("quantity", kQuantities);
    const std::vector<int> index = table.indices("index", std::numeric_limits<int>::max());
    const int count = static_cast<int>(quantity.size());
    const Vector &deviation = table.numbers("noise", count), &range = table.numbers("range", count);
    const double noise = settings.has("noise") ? settings.number("noise") : 1;
    const Vector shape = table.has("shape") ? table.numbers("shape", count) : Vector(count);
    Settings::check(index.size() == quantity.size() && all_finite(shape), "inputs");
    for (int k = 0; k < count; ++k) {
      const Input input{static_cast<Quantity>(quantity[k]), index[k], noise * deviation[k],
                        range[k], shape[k]};
      Settings::check(input.index < static_cast<int>(ones_[input.quantity].size()) &&
                          input.range >= 0 && input.range <= 1,
                      "inputs");
      inputs_.push_back(input);
    }
  }

  Member draw(Random& random, const Interrupt& interrupt) const override {
    Member member;
    member.inputs.resize(inputs_.size());
    Factors factors = ones_;
    if (sweeps_ == 0) redraw(0, inputs_.size(), random, factors, member.inputs);
    std::optional<EcopathScreen> screen;
    const std::optional<Ecopath>& ecopath = budget_.ecopath();
    if (sweeps_ > 0 && ecopath && EcopathScreen::suits(*ecopath)) screen.emplace(*ecopath, factors);
    for (int sweep = 0; sweep < sweeps_; ++sweep) {
      interrupt();
      walk(random, factors, member.inputs, screen);
    }
    const Budget& budget = member.budget.emplace(budget_.with(factors, interrupt));
    BudgetRules rules = rules_;
    for (int i = 0; i < budget.web.size; ++i) {
      const double factor = factors[Quantity::vulnerability][i];
      if (factor == 1) continue;
      rules.vulnerability[i] =
          std::max(1 + (rules.vulnerability[i] - 1) * factor, kLeastVulnerability);
    }
    member.model = std::move(budget_model(budget, rules).model);
    member.web = budget.web;
    member.is_given_model = true;
    member.species = species_;
    return member;
  }

 private:
  // Its factor is exp(deviation * normal) * (1 + range * uniform(-1, 1)). With a `shape`,
  // the second part is a draw from that gamma distribution, with a mean of 1.
  struct Input {
    Quantity quantity;
    int index;
    double deviation, range, shape;
  };

  void redraw(std::size_t first, std::size_t end, Random& random, Factors& factors,
              Vector& moves) const {
    for (std::size_t k = first; k < end; ++k) {
      const auto& [quantity, index, deviation, range, shape] = inputs_[k];
      double exponent = deviation > 0 ? deviation * random.normal() : 0;
      // A link may all but vanish, but it stays a link.
      if (shape > 0) exponent += std::max(log_gamma_draw(random, shape) - std::log(shape), -18.0);
      const double shift = range > 0 && shape <= 0 ? range * random.uniform(-1, 1) : 0;
      factors[quantity][index] = std::exp(exponent) * (1 + shift);
      moves[k] = exponent + shift;
    }
  }

  // One sweep of a Metropolis chain: each measurement is drawn afresh, and put back if the web then
  // fails to balance. In the long run that gives the same draws as rejection does.
  void walk(Random& random, Factors& factors, Vector& moves,
            std::optional<EcopathScreen>& screen) const {
    Vector earlier_factors(inputs_.size());
    const Vector earlier_moves = moves;
    const auto factor = [&](std::size_t k) -> double& {
      return factors[inputs_[k].quantity][inputs_[k].index];
    };
    for (std::size_t first = 0, end = 0; first < inputs_.size(); first = end) {
      for (end = first; end < inputs_.size() && is_one_measurement(first, end); ++end) {
        earlier_factors[end] = factor(end);
      }
      redraw(first, end, random, factors, moves);
      if (accepts(inputs_[first], factors, screen)) continue;
      for (std::size_t k = first; k < end; ++k) {
        factor(k) = earlier_factors[k];
        moves[k] = earlier_moves[k];
      }
    }
  }

  bool accepts(const Input& changed, const Factors& factors,
               std::optional<EcopathScreen>& screen) const {
    if (changed.quantity == Quantity::vulnerability) return true;
    if (!screen) return budget_.allows(factors);
    const bool by_link = changed.quantity == Quantity::diet || changed.quantity == Quantity::flow;
    const int group = by_link ? budget_.web().links[changed.index].consumer : changed.index;
    const std::optional<bool> screened = screen->allows(group, changed.quantity, factors);
    const bool allowed = screened ? *screened : budget_.allows(factors);
    if (allowed) screen->keep();
    return allowed;
  }

  // The links of one diet are drawn together.
  bool is_one_measurement(std::size_t first, std::size_t other) const {
    const Input &a = inputs_[first], &b = inputs_[other];
    const std::vector<Link>& links = budget_.web().links;
    return first == other || (a.quantity == Quantity::diet && b.quantity == Quantity::diet &&
                              links[a.index].consumer == links[b.index].consumer);
  }

  UncertainBudget budget_;
  Settings::Texts species_;
  BudgetRules rules_;
  Factors ones_;
  int sweeps_;
  std::vector<Input> inputs_;
};

const bool recipe_measured_registered = Registry<Recipe>::add<MeasuredRecipe>("measured");

}  // namespace
}  // namespace trophodyn

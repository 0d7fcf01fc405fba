#include "terms/lotka-volterra.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/linear.h"
#include "core/matrix.h"
#include "core/vector-ops.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/model.h"
#include "model/term.h"

namespace trophodyn {
namespace {

class LotkaVolterraEvaluator final : public Evaluator {
 public:
  explicit LotkaVolterraEvaluator(const Equations& equations)
      : size_(equations.species),
        replicator_(equations.replicator),
        is_driven_(equations.is_driven(equations.position_of("A"))),
        r_(equations["r"]),
        a_(equations["A"]),
        product_(size_) {
    padded_.assign(a_.data(), size_, size_);
  }

  void pack(const Packing& out) override {
    for (int i = 0; i < size_; ++i) out.own_rate[i] += r_[i];
  }
  double cost() const override { return 20 + size_ * (1 + 0.04 * size_); }

  void add_rates(const State& state, const Rates& out) override {
    if (is_driven_) padded_.assign(a_.data(), size_, size_);
    if (!replicator_) return vector_ops().multiply(padded_, state.biomass, out.growth, out.growth);
    vector_ops().multiply(padded_, amounts(state), nullptr, product_.data());
    const double mean = dot(shares_, r_) + dot(shares_, product_);
    for (int i = 0; i < size_; ++i) out.growth[i] += product_[i] - mean;
  }

  void add_turnover(const State& state, const Rates& out) override {
    const double* const amount = amounts(state);
    Vector total(size_);
    for (int i = 0; i < size_; ++i) total[i] = std::abs(r_[i]);
    for (int j = 0; j < size_; ++j) {
      for (int i = 0; i < size_; ++i) total[i] += std::abs(a(i, j)) * amount[j];
    }
    const double mean = replicator_ ? dot(shares_, total) : 0;
    for (int i = 0; i < size_; ++i) out.growth[i] += total[i] + mean;
  }

  void add_gains(const State& state, const Rates& out) override {
    for (int i = 0; i < size_; ++i) out.growth[i] += std::max(r_[i], 0.0);
    for (int j = 0; j < size_; ++j) {
      for (int i = 0; i < size_; ++i) out.growth[i] += std::max(a(i, j), 0.0) * state.biomass[j];
    }
  }

  // Every positive effect is a transfer, which costs its resource nothing unless the reverse effect
  // is negative. The other negative effects are competition.
  void add_flows(const State& state, Flows& out) override {
    require(!replicator_, "A replicator model has no flows. Use its Lotka-Volterra form.");
    const double* const biomass = state.biomass;
    for (int i = 0; i < size_; ++i) {
      const auto add_own = [&](double flow, double exponent) {
        (flow > 0 ? out.production : out.mortality)[i].add(std::abs(flow), exponent);
      };
      add_own(r_[i] * biomass[i], 1);
      add_own(a(i, i) * biomass[i] * biomass[i], 2);
      double food = 0;
      for (int j = 0; j < size_; ++j) food += j == i ? 0 : std::max(a(i, j), 0.0) * biomass[j];
      out.add_feeding(i, food * biomass[i], 1, 1);
      for (int j = 0; j < size_; ++j) {
        const double effect = a(i, j) * biomass[j];
        if (j == i) continue;
        if (effect > 0) {
          const double loss = std::max(-a(j, i), 0.0) * biomass[i] * biomass[j];
          out.transfers.push_back({j, i, effect / food, effect * biomass[i], loss});
        } else if (effect < 0 && a(j, i) <= 0) {
          out.rivalries.push_back({i, j, -effect * biomass[i]});
        }
      }
    }
  }

  void linearise(const State& state, const Vector& stretch, Slopes& out) override {
    slopes_.rows = slopes_.cols = size_;
    slopes_.values = a_;
    if (replicator_) allow_for_shares(state);
    for (int j = 0; j < size_; ++j) {
      for (int i = 0; i < size_; ++i) slopes_(i, j) *= stretch[j];
      out.own[j] += std::exchange(slopes_(j, j), 0);
    }
    slopes_are_padded_ = false;
  }

  void add_sensitivity(const State& state, const Vector& parameter, int index,
                       Sensitivity& out) override {
    if (&parameter != &r_ && &parameter != &a_) return;
    const int i = index % size_, j = index / size_;
    const double amount = &parameter == &r_ ? 1 : replicator_ ? shares_[j] : state.biomass[j];
    out.growth.push_back({i, amount});
    for (int k = 0; replicator_ && k < size_; ++k) out.growth.push_back({k, -shares_[i] * amount});
  }

  void add_kept_slopes(Matrix& out) override {
    for (int j = 0; j < size_; ++j) {
      for (int i = 0; i < size_; ++i) out(i, j) += slopes_(i, j);
    }
  }

  void add_kept_slopes_times(const double* direction, double* out) override {
    if (!std::exchange(slopes_are_padded_, true)) padded_slopes_.assign(slopes_);
    vector_ops().multiply(padded_slopes_, direction, out, out);
  }

 private:
  double a(int i, int j) const { return a_[static_cast<std::size_t>(j) * size_ + i]; }

  const double* amounts(const State& state) {
    if (!replicator_) return state.biomass;
    shares_.assign(state.biomass, state.biomass + size_);
    const double total = sum(shares_);
    if (total > 0) {
      for (double& share : shares_) share /= total;
    }
    return shares_.data();
  }

  void allow_for_shares(const State& state) {
    for (int j = 0; j < size_; ++j) {
      double mean_slope = r_[j] + product_[j];
      for (int i = 0; i < size_; ++i) mean_slope += shares_[i] * a(i, j);
      for (int i = 0; i < size_; ++i) slopes_(i, j) -= mean_slope;
    }
    // From shares to biomasses: scaling all of them together changes nothing.
    Vector along_shares(size_);
    multiply(slopes_, shares_.data(), along_shares.data());
    const double total = std::accumulate(state.biomass, state.biomass + size_, 0.0);
    for (int j = 0; j < size_; ++j) {
      for (int i = 0; i < size_; ++i) slopes_(i, j) = (slopes_(i, j) - along_shares[i]) / total;
    }
  }

  int size_;
  bool replicator_, is_driven_;
  const Vector &r_, &a_;
  PaddedMatrix padded_, padded_slopes_;
  Vector product_, shares_;
  Matrix slopes_;
  bool slopes_are_padded_ = false;
};

class LotkaVolterraTerm final : public Term {
 public:
  void declare(Equations& equations) const override {
    equations.declare({"r", Per::species, 0, -kInfinity});
    equations.declare({"A", Per::cell, 0, -kInfinity});
  }

  // A pair feeds when one gains and the other loses.
  void describe(const Equations& equations, Outline& out) const override {
    const Vector& cells = equations["A"];
    const auto a = [&](int i, int j) {
      return cells[static_cast<std::size_t>(j) * equations.species + i];
    };
    for (int j = 0; j < equations.species; ++j) {
      // A share grows whenever it does better than the mean, with or without food.
      if (equations.replicator) out.sustained[j] = true;
      for (int i = 0; i < equations.species; ++i) {
        if (a(i, j) < 0 && a(j, i) > 0) out.links.push_back({i, j});
        if (a(i, j) > 0 && a(j, i) >= 0) out.sustained[i] = true;
      }
    }
  }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& /*selection*/) const override {
    return std::make_unique<LotkaVolterraEvaluator>(part);
  }
};

}  // namespace

LotkaVolterra restrict_to(const LotkaVolterra& system, const std::vector<int>& kept) {
  return {select(system.r, kept), select(system.a, kept), system.replicator};
}

void add_lotka_volterra_term(Model& model) { model.add(std::make_shared<LotkaVolterraTerm>()); }

Model as_model(LotkaVolterra system) {
  Model model(system.a.rows);
  model.replicator = system.replicator;
  add_lotka_volterra_term(model);
  model["r"] = std::move(system.r);
  model["A"] = std::move(system.a.values);
  return model;
}

std::optional<LotkaVolterra> as_lotka_volterra(const Model& model) {
  if (model.terms.size() != 1 || !model.forcing.empty() || !model.has("A")) return std::nullopt;
  LotkaVolterra system{model["r"], {}, model.replicator};
  system.a.rows = system.a.cols = model.size;
  system.a.values = model["A"];
  return system;
}

}  // namespace trophodyn

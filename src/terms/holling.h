// Holling's feeding, in time proportional to the links. With consumer j's parameters,
//
//   rate on link i -> j = intake B_j preference B_i^hill / D_j
//   D_j = half_saturation + interference B_j + handling (sum of preference B_k^hill over j's diet)
//
// The consumer gains `gain` times that, and the resource loses `loss` times it. add_rates() works
// out the factors of this rate, and the flows and derivatives are all built from those.
//
// With the term "attack_rates", each link's `attack` multiplies its preference, and its
// `handling_time` multiplies its part of the sum in D.
#pragma once

#include <cstddef>
#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"
#include "terms/diet-index.h"

namespace trophodyn {

class HollingEvaluator : public Evaluator {
 public:
  explicit HollingEvaluator(const Equations& equations);

  std::size_t coefficient_count() const override { return 3 * static_cast<std::size_t>(links_); }
  void pack(const Packing& packing) override;
  bool packs(const Vector& parameter) const override {
    return &parameter == &preference_ || &parameter == &gain_ || &parameter == &loss_ ||
           &parameter == attack_ || &parameter == handling_time_;
  }
  bool repacks_for(const Vector& parameter) const override { return packs(parameter); }
  double cost() const override { return 0.8 * links_; }

  void add_rates(const State& state, const Rates& out) override;
  void add_turnover(const State& state, const Rates& out) override;
  void add_gains(const State& state, const Rates& out) override;
  void add_flows(const State& state, Flows& out) override;
  void linearise(const State& state, const Vector& stretch, Slopes& out) override;
  void add_sensitivity(const State& state, const Vector& parameter, int index,
                       Sensitivity& out) override;
  void add_kept_slopes(Matrix& out) override;
  void add_kept_slopes_times(const double* direction, double* out) override;

  const DietIndex& index() const { return index_; }
  const double* packed() const { return packed_; }

  // These are for a term whose rates follow what consumers gain. At the latest state, a unit of a
  // consumer gains its eagerness, intake / D, times each link's yield.
  double eagerness(int consumer) const { return intake_[consumer] * point_.scarcity[consumer]; }
  double yield(int link) const {
    return search(link) * gain_[link] * point_.available[index_.food_of[link]];
  }
  // The slopes of the eagerness and of a yield, after linearise(). A yield depends on its own
  // resource alone.
  std::vector<Sensitivity::Entry> eagerness_slopes(int consumer, const Vector& stretch) const;
  double yield_slope(int link) const {
    return search(link) * gain_[link] * factors_.food[index_.food_of[link]];
  }
  // The derivative of a yield in one value of a parameter.
  double yield_sensitivity(const State& state, int link, const Vector& parameter, int index) const;
  // By consumer, or empty: the slopes of other variables' growth in its eagerness. Sensitivities
  // are passed on to those variables.
  std::vector<std::vector<Sensitivity::Entry>> followers;

 protected:
  double attack(int link) const { return attack_ != nullptr ? (*attack_)[link] : 1; }
  double handling_time(int link) const { return attack_ != nullptr ? (*handling_time_)[link] : 1; }
  double search(int link) const { return preference_[link] * attack(link); }
  // The factors of the rates at the latest state.
  struct Point {
    Vector exposure, available, grazing;  // by food: B^(hill - 1), B^hill, sum of loss * pressure
    // By consumer: the sum of preference B^hill, 1 / D, the gain per biomass, and intake B / D.
    Vector food, scarcity, gain, pressure;
  };
  // The Jacobian in factors. With v a direction, food f moves by food[f] v[its species].
  struct Factors {
    Vector food, exposure, packed;
    Vector gain_by_intake, gain_by_food, pressure_by_self, pressure_by_food;
  };

  // The two halves of add_rates(). The first leaves each feeder's food and its gain in `totals_`.
  void sum_diets(const State& state);
  void feed(const State& state, const Rates& out);
  // What follows if all of a consumer's feeding grows by `change` times intake / D.
  virtual void scale_feeding(const State& state, int consumer, double change,
                             Sensitivity& out) const;
  // The derivative of intake / D in D.
  double slowing(int j) const { return -intake_[j] * point_.scarcity[j] * point_.scarcity[j]; }

  int size_, links_;
  const std::vector<int>&resource_, &consumer_;
  const Vector &intake_, &half_saturation_, &interference_, &handling_, &hill_;
  const Vector &preference_, &gain_, &loss_;
  const Vector *attack_, *handling_time_;  // both null in most models
  // The constant part of D, and its slope in the consumer's biomass.
  const double *alone_, *crowding_;
  DietIndex index_;
  int foods_;
  const double* packed_ = nullptr;
  Point point_;
  Factors factors_;
  Vector totals_;

 private:
  void expose(const State& state);
  void add_link_sensitivity(const State& state, const Vector& parameter, int link,
                            Sensitivity& out) const;

  Vector food_change_, pressure_change_, grazing_change_;
};

}  // namespace trophodyn

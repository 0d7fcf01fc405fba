#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/vector.h"
#include "formula/program.h"
#include "model/equations.h"
#include "model/term.h"
#include "terms/diet-index.h"
#include "terms/formula.h"

namespace trophodyn {

// The variables of a response's formula.
enum ResponseInput : std::uint8_t { kResource, kConsumer, kFood, kResponseVariables };

// Most responses are the preference, times a function of the resource alone, times a function of
// the consumer and its food alone. Such a formula is worked out once a species and not once a link,
// and summed by the same loops as Holling's feeding.
class SeparableResponse {
 public:
  // Null unless the formula is such a product. The equations must outlive it.
  static std::unique_ptr<SeparableResponse> of(const Formula& formula, const Equations& equations);
  SeparableResponse(const Formula& formula, const Equations& equations);

  // `weights` are from DietIndex::pack(). Adds nothing, and returns false, if a rate is no number.
  bool add_growth(const State& state, const DietIndex& index, const double* weights,
                  double* growth);

 private:
  struct Factor {
    int value;  // its register
    bool divides;
  };

  // What each register depends on.
  std::vector<unsigned> dependence(const Equations& equations) const;
  bool split(int value, bool divides, const std::vector<unsigned>& depends);
  void multiply_out(const std::vector<Factor>& factors, Vector& out) const;

  Formula formula_;
  int size_;
  Machine machine_;
  int preference_ = -1;  // its register
  int preferences_ = 0;  // how often it is a factor
  std::vector<Factor> of_resource_, of_consumer_;
  Vector floored_;                    // the biomasses, no lower than a trace
  Vector offer_, exposure_, effort_;  // the resources' factor, that per biomass, and the consumers'
  Vector diet_sums_, gain_, grazing_, total_;
};

}  // namespace trophodyn

// A balanced web whose inputs can be multiplied by factors and balanced again.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "balance/budget.h"
#include "balance/demand.h"
#include "balance/ecopath.h"
#include "core/interrupt.h"
#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"

namespace trophodyn {

// `diet` and `flow` have a value for each link. The other quantities have one for each compartment.
enum class Quantity : std::uint8_t {
  biomass,
  production,
  consumption,
  efficiency,
  metabolism,
  mortality,
  diet,
  flow,
  boundary,  // each flow of a network that is not feeding
  caught,
  vulnerability
};
inline constexpr std::array kQuantityNames{"biomass",    "PB",        "QB",           "EE",
                                           "metabolism", "mortality", "diet",         "flow",
                                           "boundary",   "catch",     "vulnerability"};
constexpr int kQuantities = kQuantityNames.size();

// By quantity, the factor on each of its values.
class Factors {
 public:
  Factors(int compartments, int links);
  Vector& operator[](Quantity quantity) { return values_[static_cast<int>(quantity)]; }
  const Vector& operator[](Quantity quantity) const { return values_[static_cast<int>(quantity)]; }

 private:
  std::vector<Vector> values_;
};

class UncertainBudget {
 public:
  // From the `budget` as it stands and, unless it is a network, the inputs `ecopath` or `demand`.
  // `species` names the compartments.
  explicit UncertainBudget(const Settings& settings);

  const Web& web() const { return usual_.web; }
  const std::optional<Ecopath>& ecopath() const { return ecopath_; }
  // Throws, naming the compartment most at fault, if there is no balance.
  Budget with(const Factors& factors, const Interrupt& interrupt) const;

  // Whether an Ecopath model balances. Any other kind of budget is assumed to balance.
  bool allows(const Factors& factors) const;

 private:
  static EcopathBalance of_ecopath(Ecopath inputs, const Factors& factors);
  Budget of_demand(Demand inputs, const Factors& factors, const Interrupt& interrupt) const;
  Budget of_network(const Factors& factors, const Interrupt& interrupt) const;
  [[noreturn]] void reject(const EcopathBalance& found) const;

  Budget usual_;
  Settings::Texts species_;
  std::optional<Ecopath> ecopath_;
  std::optional<Demand> demand_;
};

}  // namespace trophodyn

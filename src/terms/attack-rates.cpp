// An attack rate and a handling time for each link. This term only declares them: Holling's feeding
// reads them, as terms/holling.h says.
#include <memory>

#include "core/registry.h"
#include "core/settings.h"
#include "model/drivers.h"
#include "model/equations.h"
#include "model/term.h"

namespace trophodyn {
namespace {

class NoRates final : public Driver {
 public:
  double cost() const override { return 0; }
};

class AttackRatesTerm final : public Term {
 public:
  explicit AttackRatesTerm(const Settings& /*settings*/) {}

  void declare(Equations& equations) const override {
    // The feeding of a balanced web needs its food summed without handling times.
    Settings::check(equations.has("handling") && !equations.has("imported"), "terms");
    for (const char* name : {"attack", "handling_time"}) equations.declare({name, Per::link, 1});
  }

  void describe(const Equations& /*equations*/, Outline& /*out*/) const override {}

  std::unique_ptr<Evaluator> bind(Equations& /*part*/,
                                  const Selection& /*selection*/) const override {
    return std::make_unique<NoRates>();
  }
};

const bool attack_rates_registered = Registry<Term>::add<AttackRatesTerm>("attack_rates");

}  // namespace
}  // namespace trophodyn

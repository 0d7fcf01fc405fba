// The further parameters of a foraging arena. They act in the feeding term; see link-feeding.h.
#include <memory>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/drivers.h"
#include "model/equations.h"
#include "model/term.h"
#include "terms/feeding.h"
#include "terms/link-flows.h"

namespace trophodyn {
namespace {

class IdleEvaluator final : public Driver {
 public:
  double cost() const override { return 0; }
};

class ArenaTerm final : public Term {
 public:
  explicit ArenaTerm(const Settings& /*settings*/) {}

  void declare(Equations& equations) const override {
    Settings::check(equations.has("vulnerability"), "terms");
    equations.declare({"search", Per::species, 1});
    equations.declare({"switching_power"});
    equations.declare({"relative_vulnerability", Per::link, 1, 1e-300});
    equations.declare({"relative_search", Per::link, 1});
    equations.declare({"exposure", Per::link, 1});
    equations.declare({"handling_ratio", Per::link, kNoHandling, kLeastVulnerability});
    equations.declare({"switching", Per::link, 1, 1});
    equations.declare({"switching_share", Per::link});
  }

  void describe(const Equations& equations, Outline& out) const override {
    const Vector &switching = equations["switching"], &power = equations["switching_power"];
    for (int l = 0; l < equations.count(Per::link); ++l) {
      out.add_power(equations.resource[l], switching[l] - 1);
      out.add_power(equations.resource[l], power[equations.consumer[l]]);
    }
  }

  std::unique_ptr<Evaluator> bind(Equations& /*part*/,
                                  const Selection& /*selection*/) const override {
    return std::make_unique<IdleEvaluator>();
  }
};

const bool arena_registered = Registry<Term>::add<ArenaTerm>("arena");

}  // namespace
}  // namespace trophodyn

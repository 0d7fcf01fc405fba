#include "terms/feeding.h"

#include <cfloat>
#include <memory>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/term.h"
#include "terms/holling.h"

namespace trophodyn {

void FeedingTerm::declare(Equations& equations) const {
  equations.declare({"intake", Per::species, 1});
  equations.declare({"half_saturation", Per::species, 1, DBL_MIN});
  equations.declare({"interference"});
  equations.declare({"handling"});
  equations.declare({"hill", Per::species, 1, 1, ParameterKind::exponent});
  for (const char* name : {"preference", "gain", "loss"}) equations.declare({name, Per::link, 1});
}

void FeedingTerm::describe(const Equations& equations, Outline& out) const {
  for (int l = 0; l < equations.count(Per::link); ++l) {
    out.links.push_back({equations.resource[l], equations.consumer[l]});
  }
}

void describe_holling(const Equations& equations, Outline& out) {
  const Vector &hill = equations["hill"], &handling = equations["handling"];
  const Vector& interference = equations["interference"];
  bool curved = false, crowded = false;
  for (int l = 0; l < equations.count(Per::link); ++l) {
    const int j = equations.consumer[l];
    out.add_power(equations.resource[l], hill[j] - 1);
    curved = curved || handling[j] != 0 || hill[j] != 1;
    crowded = crowded || interference[j] != 0;
  }
  if (curved) out.curvature.insert("saturating or sigmoid feeding");
  if (crowded) out.curvature.insert("interference");
}

namespace {

class HollingTerm final : public FeedingTerm {
 public:
  explicit HollingTerm(const Settings& /*settings*/) {}

  void describe(const Equations& equations, Outline& out) const override {
    FeedingTerm::describe(equations, out);
    describe_holling(equations, out);
  }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& /*selection*/) const override {
    return std::make_unique<HollingEvaluator>(part);
  }
};

const bool feeding_registered = Registry<Term>::add<HollingTerm>("feeding");

}  // namespace
}  // namespace trophodyn

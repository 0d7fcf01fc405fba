// Variables that are no amount of matter, such as a trait or an anomaly of temperature. They have
// no rates of their own: users' flows change them.
#include <cmath>
#include <cstddef>
#include <memory>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/drivers.h"
#include "model/equations.h"
#include "model/term.h"
#include "model/variable.h"

namespace trophodyn {
namespace {

class AuxiliaryEvaluator final : public Driver {
 public:
  double cost() const override { return 0; }
};

class AuxiliaryTerm final : public Term {
 public:
  explicit AuxiliaryTerm(const Settings& settings)
      : start_(settings.numbers("start")),
        scale_(settings.numbers("scale", static_cast<int>(start_.size()))) {}

  void declare(Equations& equations) const override {
    for (std::size_t k = 0; k < start_.size(); ++k) {
      Settings::check(std::isfinite(start_[k]) && std::isnormal(scale_[k]) && scale_[k] > 0,
                      "start");
      equations.add_variable({Role::auxiliary, false, false, scale_[k], start_[k]});
    }
  }

  void describe(const Equations& equations, Outline& out) const override {
    out.curvature.insert("an auxiliary variable");
    for (int i = equations.species; i < equations.size; ++i) out.sustained[i] = true;
  }

  std::unique_ptr<Evaluator> bind(Equations& /*part*/,
                                  const Selection& /*selection*/) const override {
    return std::make_unique<AuxiliaryEvaluator>();
  }

 private:
  Vector start_, scale_;
};

const bool auxiliary_registered = Registry<Term>::add<AuxiliaryTerm>("auxiliary");

}  // namespace
}  // namespace trophodyn

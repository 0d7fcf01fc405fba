#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "core/column.h"
#include "core/error.h"
#include "core/interrupt.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"
#include "ensemble/background.h"
#include "ensemble/measure.h"
#include "ensemble/recipe.h"
#include "generalized/from-model.h"
#include "generalized/grid.h"
#include "generalized/model.h"
#include "generalized/profile.h"
#include "model/kernel.h"
#include "model/model.h"
#include "run/steady.h"

namespace trophodyn {
namespace {

class ProfileMeasure : public Measure {
 public:
  explicit ProfileMeasure(const Settings& settings)
      : grid_{settings.numbers("production"), settings.numbers("feeding"),
              settings.numbers("mortality")},
        loop_mortality_(settings.has("loop_mortality") ? settings.number("loop_mortality")
                                                       : kMissing) {
    if (!settings.has("background")) return;
    const Settings& background = settings.group("background");
    background_.emplace(background.web("web"), background.texts("species"),
                        settings.number("pressure"));
  }

  std::vector<Column> columns() const override { return {{"prop_stable"}}; }

  Vector measure(const Member& member, Random& /*random*/, const Interrupt& interrupt) override {
    GeneralizedModel model =
        member.is_given_model ? of_model(*member.model, interrupt) : of_web(member);
    if (background_) model = background_->surround(std::move(model), member.species);
    const double stable = profiler_.count_stable(model, grid_, interrupt);
    return {stable / grid_.size()};
  }

 private:
  GeneralizedModel of_web(const Member& member) const {
    const Web& web = member.need_web("measure_profile");
    Vector turnover = member.turnover;
    if (turnover.empty()) {
      turnover.assign(web.size, 1);
      for (std::size_t i = 0; i < web.mass.size(); ++i) turnover[i] = std::pow(web.mass[i], -0.3);
    }
    return generalise(web, turnover, loop_mortality_);
  }

  GeneralizedModel of_model(const Model& model, const Interrupt& interrupt) const {
    require(!background_,
            "A `background` can be added only to a web, but this replicate is a model.");
    Kernel kernel(model);
    const SteadySearch steady = choose_steady_state(model, kernel, {}, true, interrupt);
    require(steady.found(), "No steady state was found.");
    return generalise(model, steady.biomass);
  }

  ExponentGrid grid_;
  double loop_mortality_;
  std::optional<Background> background_;
  Profiler profiler_;
};

const bool registered = Registry<Measure>::add<ProfileMeasure>("profile");

}  // namespace
}  // namespace trophodyn

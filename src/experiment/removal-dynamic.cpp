#include "experiment/removal-dynamic.h"

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/interrupt.h"
#include "core/vector.h"
#include "core/web.h"
#include "experiment/removal.h"
#include "model/kernel.h"
#include "model/model.h"
#include "model/term.h"
#include "run/run-settings.h"
#include "run/runner.h"
#include "run/settle.h"

namespace trophodyn {
namespace {

// A collapse can be chaotic, so a removal is blamed only for species that several controls keep.
constexpr int kControls = 5;

std::vector<bool> are_present(const Vector& biomass) {
  std::vector<bool> present(biomass.size());
  for (std::size_t i = 0; i < biomass.size(); ++i) present[i] = biomass[i] > 0;
  return present;
}

// The species that something other than food may sustain: their own production, or a species that
// helps them. Only a run can tell whether they starve.
std::vector<bool> may_live_unfed(const Web& web, const Model& model) {
  std::vector<bool> sustained = sources_of(web, &model);
  const Outline outline = model.outline();
  for (int i = 0; i < web.size; ++i) sustained[i] = sustained[i] || outline.sustained[i];
  return sustained;
}

}  // namespace

DynamicRemoval::DynamicRemoval(const Model& model, RunSettings settings, double duration)
    : model_(model),
      treated_(model),
      settings_(std::move(settings)),
      duration_(duration),
      now_{settings_.initial} {
  const Web web = feeding_web(model);
  keep_fed_ = topological_aftermath(web, may_live_unfed(web, model), settings_.rewiring);
}

Sequel DynamicRemoval::start(const Interrupt& interrupt) {
  const Rest rest = judge_rest(rewired(model_, settings_, now_.biomass), now_.biomass, 1e-6);
  if (rest == Rest::moving || rest == Rest::holding) {
    now_ = run_on(model_, now_, interrupt);
    controls_ = {{now_}};
    return {are_present(now_.biomass), {}, now_.settled};
  }
  // The start may be unstable. It is not run on first, because removals should act on the web as
  // given and not on what is left after a collapse.
  controls_.assign(kControls, {now_});
  for (int k = 0; k < kControls; ++k) displace(model_, controls_[k].outcome.biomass, k + 1);
  now_ = controls_.front().outcome;
  return {are_present(now_.biomass), {}};
}

void DynamicRemoval::run_control(std::size_t control, const Interrupt& interrupt) {
  auto& [outcome, ahead] = controls_[control];
  if (!outcome.settled && !ahead) outcome = run_on(model_, outcome, interrupt);
  ahead = true;
}

Sequel DynamicRemoval::step(const std::vector<bool>& alive, const Interrupt& interrupt) {
  for (int i = 0; i < model_.size; ++i) {
    if (alive[i]) continue;
    now_.biomass[i] = 0;
    // An open variable would fill again unless it is held at 0.
    if (model_.is_open(i)) treated_.variables[i].constant = true;
  }
  now_ = run_on(treated_, now_, interrupt);
  Sequel sequel{are_present(now_.biomass), alive, now_.settled};
  const auto blames = [&] { return sequel.alive_in_control != sequel.alive; };
  for (std::size_t k = 0; k < controls_.size(); ++k) {
    // With a fixed duration, each control runs at every step to stay at the same time. Otherwise
    // controls are costly, so they run only while a loss is blamed on the removal.
    if (duration_ > 0 || blames()) run_control(k, interrupt);
    controls_[k].ahead = false;
    const Vector& control = controls_[k].outcome.biomass;
    for (int i = 0; i < model_.size; ++i) {
      if (control[i] == 0 && !sequel.alive[i]) sequel.alive_in_control[i] = false;
    }
  }
  // A control that has not settled might yet lose a species for which the removal is blamed.
  for (const Control& control : controls_) {
    if (!control.outcome.settled && blames()) sequel.settled = false;
  }
  return sequel;
}

Outcome DynamicRemoval::run_on(const Model& model, const Outcome& start,
                               const Interrupt& interrupt) const {
  // A declining species with no food chain left is removed at once, because a large animal can take
  // far longer to starve than the rest take to settle.
  const Cull starve = [&](Vector& biomass, double time) {
    const std::vector<bool> fed = keep_fed_(are_present(biomass)).alive;
    const Vector growth = Kernel(rewired(model, settings_, biomass)).growth(time, biomass);
    for (int i = 0; i < model_.size; ++i) {
      if (!fed[i] && growth[i] < 0) biomass[i] = 0;
    }
  };
  Outcome end = run_to_outcome(model, settings_, start, duration_, starve, interrupt);
  if (end.status != RunStatus::completed) {
    throw Error(std::string("A run between removals ") + status_name(end.status) +
                ", so its extinctions are unknown. Add self-limitation, or follow the links alone "
                "with remove_species(method = \"topological\").");
  }
  return end;
}

Aftermath dynamic_aftermath(const Model& model, RunSettings settings, double duration,
                            const Interrupt& interrupt) {
  DynamicRemoval experiment(model, std::move(settings), duration);
  return [experiment, &interrupt](const std::vector<bool>& alive) mutable {
    return experiment.controls().empty() ? experiment.start(interrupt)
                                         : experiment.step(alive, interrupt);
  };
}

}  // namespace trophodyn

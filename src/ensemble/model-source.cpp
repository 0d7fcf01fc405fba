#include "ensemble/model-source.h"

#include "core/error.h"
#include "dynamics/linear-solution.h"
#include "dynamics/steady.h"
#include "parameterise/balance.h"
#include "web/merge.h"

namespace trophodyn {
ModelSource::ModelSource(const Settings& measure) {
  const Settings& settings = measure.group("parameterise");
  customised_ = settings.flag("customised");
  damp_loops_ = settings.flag("damp_loops");
  efficiency_ = settings.number("efficiency");
  self_limitation_ = settings.number("self_limitation");
  saturation_ = settings.number("saturation");
  hill_ = settings.number("hill");
  basal_fill_ = settings.number("basal_fill");
}

const Model& ModelSource::model_of(const Member& member, const Interrupt& interrupt) {
  if (member.model) {
    require(!customised_,
            "This recipe draws models, so the measure's settings for parameterising a web do not "
            "apply. Give them to the recipe.");
    return *member.model;
  }
  const Web& drawn = member.need_web("parameterise");
  std::vector<char> linked(drawn.size);
  for (const Link& link : drawn.links) linked[link.resource] = linked[link.consumer] = 1;
  Web web = keep_species(drawn, linked);
  for (Link& link : web.links) link.weight = 1;

  BalanceSettings settings = default_balance_settings(web);
  settings.damp_loops = damp_loops_;
  settings.efficiency.assign(web.links.size(), efficiency_);
  settings.self_limitation.assign(web.size, self_limitation_);
  settings.saturation.assign(web.size, saturation_);
  settings.hill.assign(web.size, hill_);
  settings.basal_fill.assign(web.size, basal_fill_);
  return model_.emplace(parameterise(web, settings, interrupt));
}

Matrix ModelSource::steady_jacobian(const Member& member, const Interrupt& interrupt) {
  const Model& model = model_of(member, interrupt);
  require(!model.flow() || model.flow()->forcing.empty(),
          "The model is forced periodically, so it has no steady state.");
  Vector state = model.equilibrium;
  if (state.empty() && model.lotka_volterra() && !model.is_replicator()) {
    state = linear_solution(*model.lotka_volterra());
    require(!state.empty(), "`A` is singular, so no steady state is unique.");
    require(all_finite(state) && present_species(state).size() == state.size(),
            "No steady state has all species present.");
  } else if (state.empty()) {
    state = find_steady_state(model, default_settings(model), interrupt).biomass;
  }
  const std::unique_ptr<Kernel> kernel = make_kernel(model);
  for (const double share : imbalance(*kernel, state)) {
    require(share <= 1e-6, "No steady state was found.");
  }
  return jacobian(model, *kernel, state);
}

}  // namespace trophodyn

#include "core/settings.h"

#include <cmath>
#include <cstddef>

#include "core/vector.h"
#include "core/web.h"
#include "parameterise/balance.h"
#include "parameterise/flow-model.h"

namespace trophodyn {

Vector usual_biomass(const Web& web) {
  return web.biomass.empty() ? Vector(web.size, 1) : web.biomass;
}

Vector usual_metabolism(const Web& web) {
  Vector rates(web.size, 1);
  for (std::size_t i = 0; i < web.mass.size(); ++i) rates[i] = std::pow(web.mass[i], -0.25);
  return rates;
}

BalanceSettings read_balance_settings(const Settings& settings, const Web& web) {
  BalanceSettings core;
  core.biomass = settings.numbers("biomass", web.size);
  core.metabolism = settings.numbers("metabolism", web.size);
  core.self_limitation = settings.numbers("self_limitation", web.size);
  if (settings.has("self_regulation")) {
    core.self_regulation = settings.numbers("self_regulation", web.size);
  }
  core.basal_fill = settings.numbers("basal_fill", web.size);
  core.saturation = settings.numbers("saturation", web.size);
  core.hill = settings.numbers("hill", web.size);
  core.efficiency = settings.numbers("efficiency", static_cast<int>(web.links.size()));
  core.damp_loops = settings.flag("damp_loops");
  Settings::check(settings.count("method", 1) <= 3, "method");
  core.method = static_cast<BalanceMethod>(settings.count("method", 1) - 1);
  core.max_ratio = settings.numbers("max_ratio", 1)[0];
  if (settings.has("max_feeding")) core.max_feeding = settings.numbers("max_feeding", web.size);
  core.competition = read_competition(settings, web.size);
  return core;
}

}  // namespace trophodyn

#include "run/scenario.h"

#include <climits>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "core/matrix.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/model.h"
#include "model/term.h"
#include "run/simulate.h"
#include "terms/lotka-volterra.h"

namespace trophodyn {

Scenario::Change Scenario::read_change(const Settings& table) {
  const Settings::Texts& parameter = table.texts("parameter");
  const int count = static_cast<int>(parameter.size());
  const std::vector<int> index = table.indices("index", INT_MAX);
  const Vector &factor = table.numbers("factor", count), &amount = table.numbers("amount", count);
  Settings::check(index.size() == parameter.size(), "edits");
  Scenario::Change edits;
  edits.reserve(count);
  for (int k = 0; k < count; ++k) edits.push_back({parameter[k], index[k], factor[k], amount[k]});
  return edits;
}

void Scenario::apply(const Change& change, Model& model) {
  Matrix a;
  for (const auto& [parameter, index, factor, amount] : change) {
    if (parameter == "constant") {
      Settings::check(index < model.size, "edits");
      model.constant[index] = amount != 0;
      continue;
    }
    if (parameter == "A" && a.rows == 0) a = interactions(model);
    Vector& values = parameter == "A" ? a.values : model[parameter];
    Settings::check(index < static_cast<int>(values.size()), "edits");
    values[index] = factor * values[index] + amount;
  }
  if (a.rows > 0) set_interactions(model, std::move(a));
}

Scenario::Scenario(const Settings& settings, int size) {
  if (!settings.has("events")) return;
  for (const std::string& kind : settings.texts("terms")) {
    terms_.emplace_back(Registry<Term>::make(kind, {}));
  }
  if (settings.has("setup")) setup_ = read_change(settings.group("setup"));
  for (int k = 1; settings.has("edits " + std::to_string(k)); ++k) {
    changes_.push_back(read_change(settings.group("edits " + std::to_string(k))));
  }
  const Settings& table = settings.group("events");
  const Vector& time = table.numbers("time");
  const int count = static_cast<int>(time.size());
  const std::vector<int> species = table.indices("species", size);
  Settings::check(species.size() == time.size(), "events");
  const Vector &factor = table.numbers("factor", count), &amount = table.numbers("amount", count);
  const Vector& change = table.numbers("model", count);
  for (int k = 0; k < count; ++k) {
    Settings::check(change[k] >= 0 && change[k] <= static_cast<double>(changes_.size()), "events");
    events_.push_back({time[k], species[k], factor[k], amount[k]});
    change_of_event_.push_back(static_cast<int>(change[k]));
  }
}

std::vector<Model> Scenario::later_models(const Model& model) const {
  if (changes_.empty()) return {};
  Model driven = model;
  for (const auto& term : terms_) driven.add(term);
  apply(setup_, driven);
  std::vector<Model> later(changes_.size(), driven);
  for (std::size_t k = 0; k < later.size(); ++k) apply(changes_[k], later[k]);
  return later;
}

std::vector<Event> Scenario::events(const std::vector<Model>& later) const {
  std::vector<Event> made = events_;
  for (std::size_t k = 0; k < made.size(); ++k) {
    if (change_of_event_[k] > 0) made[k].model = &later.at(change_of_event_[k] - 1);
  }
  return made;
}

}  // namespace trophodyn

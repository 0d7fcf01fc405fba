#include "dynamics/scenario.h"

#include <climits>
#include <cstddef>
#include <string>
#include <vector>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "dynamics/model.h"
#include "dynamics/simulate.h"
#include "dynamics/term.h"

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
  for (const auto& [parameter, index, factor, amount] : change) {
    Vector& values = model[parameter];
    Settings::check(index < static_cast<int>(values.size()), "edits");
    values[index] = factor * values[index] + amount;
  }
}

EventTable::EventTable(const Settings& table, int size, std::size_t models) {
  const Vector& time = table.numbers("time");
  const int count = static_cast<int>(time.size());
  const std::vector<int> species = table.indices("species", size);
  Settings::check(species.size() == time.size(), "events");
  const Vector &factor = table.numbers("factor", count), &amount = table.numbers("amount", count);
  model_of_event_ = table.numbers("model", count);
  for (int k = 0; k < count; ++k) {
    const double model = model_of_event_[k];
    Settings::check(model >= 0 && model <= static_cast<double>(models), "events");
    events_.push_back({time[k], species[k], factor[k], amount[k]});
  }
}

std::vector<Event> EventTable::events(const std::vector<Model>& models) const {
  std::vector<Event> made = events_;
  for (std::size_t k = 0; k < made.size(); ++k) {
    const auto number = static_cast<std::size_t>(model_of_event_[k]);
    if (number > 0) made[k].model = &models.at(number - 1);
  }
  return made;
}

Scenario::Scenario(const Settings& settings, int size) {
  if (!settings.has("events")) return;
  for (const std::string& kind : settings.texts("terms")) {
    terms_.emplace_back(Registry<Term>::make(kind, {}));
  }
  for (int k = 1; settings.has("edits " + std::to_string(k)); ++k) {
    changes_.push_back(read_change(settings.group("edits " + std::to_string(k))));
  }
  table_ = EventTable(settings.group("events"), size, changes_.size());
}

std::vector<Model> Scenario::later_models(const Model& model) const {
  std::vector<Model> later(changes_.size(), model);
  for (std::size_t k = 0; k < later.size(); ++k) {
    for (const auto& term : terms_) later[k].add(term);
    apply(changes_[k], later[k]);
  }
  return later;
}

}  // namespace trophodyn

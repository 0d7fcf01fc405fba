#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "core/settings.h"
#include "core/vector.h"
#include "dynamics/model.h"
#include "dynamics/simulate.h"
#include "dynamics/term.h"

namespace trophodyn {

// Events from a table of `time`, `species`, `factor`, `amount` and `model`. The last counts from 1
// among the models that a run may switch to, and is 0 for an event that changes no parameter.
class EventTable {
 public:
  EventTable() = default;
  EventTable(const Settings& table, int size, std::size_t models);

  // The events, which point into `models`.
  std::vector<Event> events(const std::vector<Model>& models) const;

 private:
  std::vector<Event> events_;
  Vector model_of_event_;
};

// Events that suit any values of a model's parameters, from plan_drawn_events() in R.
class Scenario {
 public:
  // Sets one value of a parameter to factor * value + amount.
  struct Edit {
    std::string parameter;
    int index;
    double factor, amount;
  };
  using Change = std::vector<Edit>;

  // From a table of `parameter`, `index`, `factor` and `amount`.
  static Change read_change(const Settings& table);
  static void apply(const Change& change, Model& model);

  Scenario(const Settings& settings, int size);

  const std::vector<Change>& changes() const { return changes_; }
  // The model after each of the changes.
  std::vector<Model> later_models(const Model& model) const;
  // These point into `later`, which is from later_models().
  std::vector<Event> events(const std::vector<Model>& later) const { return table_.events(later); }

 private:
  std::vector<std::shared_ptr<const Term>> terms_;  // that the events need, and the model lacks
  std::vector<Change> changes_;
  EventTable table_;
};

}  // namespace trophodyn

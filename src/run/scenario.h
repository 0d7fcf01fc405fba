#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "core/settings.h"
#include "model/model.h"
#include "model/term.h"
#include "run/simulate.h"

namespace trophodyn {

// Events that suit any values of a model's parameters, from plan_events() in R.
class Scenario {
 public:
  // Sets one value to factor * value + amount: of a parameter, of "constant", or of a
  // Lotka-Volterra model's "A", by column.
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
  std::vector<Event> events(const std::vector<Model>& later) const;

 private:
  std::vector<std::shared_ptr<const Term>> terms_;  // that the events need, and the model lacks
  Change setup_;                                    // gives those terms their values
  std::vector<Change> changes_;
  std::vector<Event> events_;
  std::vector<int> change_of_event_;  // from 1, and 0 for an event that changes no parameter
};

}  // namespace trophodyn

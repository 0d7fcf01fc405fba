// Looking for the steady states of any model.
#pragma once

#include <optional>
#include <vector>

#include "core/interrupt.h"
#include "core/vector.h"
#include "model/model.h"

namespace trophodyn {

// The model's own start.
Vector usual_start(const Model& model);

// Newton's method from `start`, which also finds unstable states; failing that, simulation.
std::optional<Vector> steady_state_near(const Model& model, const Vector& start,
                                        const Interrupt& interrupt);

// The steady state near the model's own start. Wide swings on the way there can lose a species
// that is able to return; a state with every species is then preferred, if a short search finds
// one.
std::optional<Vector> usual_steady_state(const Model& model, const Interrupt& interrupt);

struct SearchSettings {
  int seed;
  bool boundary;  // may species be absent?
};

// Where one start of a search leads. Start 0 is the model's own; the rest are scattered about it.
std::optional<Vector> search_from(const Model& model, int start, const SearchSettings& settings,
                                  const Interrupt& interrupt);

struct DistinctStates {
  std::vector<Vector> states;
  bool continuum = false;  // was any not isolated?
};

// Drops repeats from the states that were found. Among states that are not isolated, it keeps one
// for each set of species present.
DistinctStates distinct_states(const Model& model, const std::vector<std::optional<Vector>>& found,
                               const Interrupt& interrupt);

}  // namespace trophodyn

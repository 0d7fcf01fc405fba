// How the unknowns of a fit become a model's parameters. Each unknown is the logarithm of a size.
#pragma once

#include <string>
#include <vector>

#include "core/settings.h"
#include "core/vector.h"
#include "model/model.h"

namespace trophodyn {

// One value of the model, which is offset + factor * exp(x[over] - x[under]). Either index may be
// -1, for none. For example, a crowding is a growth rate divided by a capacity.
struct Slot {
  static constexpr int kMatrix = -1;

  // The part after the offset. It is also the derivative in x[over].
  double moving_part(const Vector& x) const;

  std::string name;
  int parameter;  // its position in the model, or kMatrix for a Lotka-Volterra model's `A`
  int index, column;
  double offset, factor;
  int over, under;
};

// From fitted_slots() in R. `count` is that of the unknowns.
std::vector<Slot> read_slots(const Settings& table, const Model& model, int count);

Model with_unknowns(Model model, const std::vector<Slot>& slots, const Vector& x);

// Each species' first biomass: exp(x[unknown]), or else its `known` one.
struct Start {
  Start(const Settings& settings, int size, int count);
  Vector biomass(const Vector& x) const;

  Vector known;
  std::vector<int> unknown;  // or -1
};

// R's positions from 1, with 0 for none, as positions from 0, with -1 for none.
std::vector<int> optional_indices(const Settings& settings, const char* name, int limit,
                                  int length);

}  // namespace trophodyn

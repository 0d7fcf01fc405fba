// How the unknowns of a fit become a model's parameters. Most unknowns are the logarithm of a size.
// An unknown for a value that may change sign is linear in that value.
#pragma once

#include <vector>

#include "core/settings.h"
#include "core/vector.h"
#include "model/model.h"
#include "model/variational.h"

namespace trophodyn {

// A slot is one value of the model that the unknowns x fill in. The value is offset + factor *
// exp(x[over] - x[under]). Either index may be -1, for none. For example, a crowding is a growth
// rate divided by a capacity.
struct Slot {
  // The part after the offset, and its derivative in x[over].
  double moving_part(const Vector& x) const;
  double slope(const Vector& x) const { return linear ? factor : moving_part(x); }

  int parameter, index;
  double offset, factor;
  int over, under;
  bool linear;  // the value is then offset + factor * x[over]
};

// A constructor's setting moves many values. Near the point `centre`, it multiplies each by
// exp(power * (x[unknown] - centre)).
struct Power {
  int parameter, index, unknown;
  double power, centre;
};

class Slots {
 public:
  // From core_slots() in R. `count` is the number of unknowns.
  Slots(const Settings& table, const Model& model, int count);

  // The model with the values that some unknowns stand for.
  Model filled(Model model, const Vector& x) const;
  // How each of those values moves. An influence's `tangent` is its unknown.
  std::vector<Influence> influences(const Model& filled, const Vector& x) const;
  // Terms take short cuts that assume a parameter keeps its value, unless it is marked as
  // `modified`. This marks every parameter that the unknowns move.
  void mark_modified(Model& model) const;

 private:
  std::vector<Slot> slots_;
  std::vector<Power> powers_;
};

// A number for each species, such as its first biomass: exp(x[unknown]), or else its `known` one.
struct BySpecies {
  BySpecies(const Settings& settings, int size, int count);
  Vector values(const Vector& x) const;

  Vector known;
  std::vector<int> unknown;  // or -1
  // For the known numbers that move with a setting. The `index` of each is its species.
  std::vector<Power> powers;
};

// R's positions from 1, with 0 for none, as positions from 0, with -1 for none.
std::vector<int> optional_indices(const Settings& settings, const char* name, int limit,
                                  int length);

}  // namespace trophodyn

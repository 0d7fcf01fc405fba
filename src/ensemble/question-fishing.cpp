// The reference points of each model, and its best fishing by all fleets at once.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "bifurcation/reference-points.h"
#include "core/error.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "ensemble/question.h"
#include "model/equations.h"
#include "model/kernel.h"
#include "model/model.h"

namespace trophodyn {
namespace {

// Answers must be finite, so these stand for a value that is never reached and one not found.
constexpr double kNever = -1, kUnknown = -2;

double coded(double value) {
  return std::isnan(value) ? kUnknown : std::isinf(value) ? kNever : value;
}

// What both questions are told: the values that fish, and by each the weights of its yield.
struct Fishery {
  explicit Fishery(const Settings& settings)
      : size(settings.count("size", 1)),
        parameter(settings.text("parameter")),
        weights(settings.matrix("weights")),
        settings_(settings) {}

  std::vector<int> indices(const Model& model) const {
    Settings::check(model.species == size, "size");
    return settings_.indices("index", static_cast<int>(model[parameter].size()));
  }
  int count() const { return static_cast<int>(settings_.numbers("index").size()); }
  Vector weights_of(int column) const {
    Settings::check(column < weights.cols, "weights");
    const auto first = weights.values.begin() + static_cast<std::ptrdiff_t>(column) * weights.rows;
    return {first, first + weights.rows};
  }

  int size;
  std::string parameter;
  Matrix weights;

 private:
  Settings settings_;
};

// By target: its own value, yield and biomass; those at the largest yield; its unfished biomass;
// its collapse; whether the yield was still rising; and where each species is lost.
class ReferenceQuestion : public PlainQuestion {
 public:
  explicit ReferenceQuestion(const Settings& settings)
      : fishery_(settings), caught_(settings.matrix("caught")), free_(settings.matrix("free")) {
    for (const Matrix* table : {&caught_, &free_}) {
      Settings::check(table->rows == fishery_.size && table->cols == fishery_.count(), "caught");
    }
  }

  int width() const override { return fishery_.count() * (9 + fishery_.size); }

  void answer(const Model& model, Random& /*random*/, const Interrupt& interrupt,
              double* out) const override {
    const std::vector<int> indices = fishery_.indices(model);
    const int parameter = model.position_of(fishery_.parameter);
    Kernel kernel(model);
    const Vector state = steady_state_of(model, kernel, interrupt), pace = kernel.pace(0, state);
    for (int k = 0; k < fishery_.count(); ++k) {
      const double own = model.parameters[parameter].values[indices[k]];
      const bool by_species = model.parameters[parameter].per == Per::species;
      const double range = std::max(2 * own, by_species ? pace[indices[k]] : 4);
      Fishing fishing{parameter, indices[k], {}, fishery_.weights_of(k), range > 0 ? range : 1};
      Model held = model;
      held.initial = state;
      double biomass = 0;
      for (int i = 0; i < model.species; ++i) {
        if (free_(i, k) == 0) held.variables[i].constant = true;
        if (caught_(i, k) == 0) continue;
        fishing.species.push_back(i);
        biomass += state[i];
      }
      const ReferencePoints found = reference_points(held, state, fishing, interrupt);
      for (const double value : {own, weighted_catch(model, kernel, state, fishing.weights),
                                 biomass, found.best, found.yield, found.biomass, found.unfished,
                                 found.collapse, found.is_limited ? 1.0 : 0}) {
        *out++ = coded(value);
      }
      out = std::transform(found.lost.begin(), found.lost.end(), out, coded);
    }
  }

 private:
  Fishery fishery_;
  Matrix caught_, free_;  // by species and target
};

// The weighted catch now and at the best; whether that is unstable; each value now and then; each
// one's yield then; and each species' biomass over its own. The last weights are the objective's.
class BestFishingQuestion : public PlainQuestion {
 public:
  explicit BestFishingQuestion(const Settings& settings)
      : fishery_(settings), limits_(settings.numbers("limit", fishery_.size)) {}

  int width() const override { return 3 + 3 * fishery_.count() + fishery_.size; }

  void answer(const Model& model, Random& /*random*/, const Interrupt& interrupt,
              double* out) const override {
    const std::vector<int> indices = fishery_.indices(model);
    const int parameter = model.position_of(fishery_.parameter);
    Kernel kernel(model);
    const Vector state = steady_state_of(model, kernel, interrupt);
    const Vector goal = fishery_.weights_of(fishery_.count());
    Vector least = limits_;
    for (int i = 0; i < model.species; ++i) least[i] *= state[i];
    const std::optional<BestFishing> best =
        best_fishing(model, state, parameter, indices, goal, least, interrupt);
    if (!best) throw Error("The search for the best fishing did not converge.", "stopped");

    Model fished = model;
    for (int k = 0; k < fishery_.count(); ++k)
      fished.value(parameter, indices[k]) = best->values[k];
    Kernel there(fished);
    *out++ = weighted_catch(model, kernel, state, goal);
    *out++ = best->total;
    *out++ = best->is_stable ? 0 : 1;
    for (const int index : indices) *out++ = model.parameters[parameter].values[index];
    out = std::copy(best->values.begin(), best->values.end(), out);
    for (int k = 0; k < fishery_.count(); ++k) {
      *out++ = weighted_catch(fished, there, best->state, fishery_.weights_of(k));
    }
    for (int i = 0; i < model.species; ++i) *out++ = state[i] > 0 ? best->state[i] / state[i] : 1;
  }

 private:
  Fishery fishery_;
  Vector limits_;  // by species, as shares of its biomass
};

const bool question_fishing_registered =
    Registry<Question>::add<ReferenceQuestion>("reference points") &&
    Registry<Question>::add<BestFishingQuestion>("best fishing");

}  // namespace
}  // namespace trophodyn

// The rates and the Jacobian of terms/holling.h in log biomass, with one model in each lane.
#pragma once

#include <cstddef>

#include "core/lanes-vector.h"
#include "core/lanes.h"
#include "core/scratch.h"
#include "core/vector.h"
#include "run/leg.h"
#include "solver/elimination.h"
#include "terms/diet-index.h"

namespace trophodyn {
namespace {

class LaneModels {
 public:
  explicit LaneModels(const SharedWeb& web)
      : web_(web),
        diets_(web.diets),
        size_(web.size),
        foods_(static_cast<int>(diets_.foods.size())),
        links_(static_cast<int>(diets_.diet_link.size())) {
    const int size = size_;
    const int packed = Leg::kArrays * size + 3 * links_;
    own_ = reinterpret_cast<Lanes*>(memory_.reserve((packed + 4 * size + 3 * foods_) * kLanes));
    diet_ = own_ + Leg::kArrays * size;
    loss_ = diet_ + 2 * links_;
    biomass_ = own_ + packed;
    scarcity_ = biomass_ + size;
    gain_ = scarcity_ + size;
    pressure_ = gain_ + size;
    exposure_ = pressure_ + size;
    available_ = exposure_ + foods_;
    grazing_ = available_ + foods_;
  }

  LANE_CODE void load(int lane, const Vector& coefficients) {
    for (std::size_t k = 0; k < coefficients.size(); ++k) own_[k][lane] = coefficients[k];
  }

  LANE_CODE void rates(const Lanes* state, Lanes* growth) {
    const Lanes *const rate = own(Leg::kOwnRate), *const slope = own(Leg::kOwnSlope);
    Lanes *const biomass = biomass_, *const exposure = exposure_, *const available = available_;
    for (int i = 0, size = size_; i < size; ++i) {
      biomass[i] = exponential(state[i]);
      growth[i] = rate[i] + slope[i] * biomass[i];
    }
    for (int f = 0, foods = foods_; f < foods; ++f) {
      const auto [i, hill] = diets_.foods[f];
      exposure[f] = hill == 1   ? every(1)
                    : hill == 2 ? biomass[i]
                                : exponential((hill - 1) * state[i]);
      available[f] = exposure[f] * biomass[i];
    }
    feed(growth);
    graze(growth);
  }

  // Writes the matrix of an implicit step, diagonal * I - J, in the sparse form that SharedWeb
  // describes. The Jacobian J is taken at the state that rates() was last given.
  LANE_CODE void shifted_jacobian(Lanes diagonal, const Elimination& plan, Lanes* slots) {
    const int* const pivot = plan.pivot.data();
    for (std::size_t s = 0, count = plan.column.size(); s < count; ++s) slots[s] = Lanes{};
    for (int i = 0; i < size_; ++i)
      slots[pivot[i]] = diagonal - own(Leg::kOwnSlope)[i] * biomass_[i];
    for (int f = 0; f < foods_; ++f) {
      const auto [i, hill] = diets_.foods[f];
      slots[pivot[i]] += (hill - 1) * exposure_[f] * grazing_[f];
    }
    for (std::size_t feeder = 0; feeder < diets_.feeders.size(); ++feeder) {
      const int j = diets_.feeders[feeder];
      const Lanes crowded = scarcity_[j] * own(Leg::kCrowding)[j] * biomass_[j];
      slots[pivot[j]] += gain_[j] * crowded;
      slots[pivot[size_ + feeder]] = every(1);
      slots[web_.own_pressure[feeder]] = crowded - 1.0;
      add_diet(j, slots);
    }
  }

 private:
  const Lanes* own(Leg::Array array) const { return own_ + array * size_; }

  LANE_CODE void feed(Lanes* growth) {
    const int *const start = diets_.diet_start.data(), *const food_of = diets_.diet_food.data();
    const Lanes *const diet = diet_, *const available = available_;
    for (const int j : diets_.feeders) {
      Lanes food{}, gain{};
      for (std::ptrdiff_t k = start[j], end = start[j + 1]; k < end; ++k) {
        food += diet[2 * k] * available[food_of[k]];
        gain += diet[2 * k + 1] * available[food_of[k]];
      }
      scarcity_[j] = 1.0 / (own(Leg::kAlone)[j] + own(Leg::kCrowding)[j] * biomass_[j] +
                            own(Leg::kHandling)[j] * food);
      const Lanes effort = own(Leg::kIntake)[j] * scarcity_[j];
      pressure_[j] = effort * biomass_[j];
      growth[j] += gain_[j] = effort * gain;
    }
  }

  LANE_CODE void graze(Lanes* growth) {
    const int* const start = diets_.predation_start.data();
    const int* const eater = diets_.predation_consumer.data();
    const Lanes *const loss = loss_, *const pressure = pressure_;
    for (int f = 0, foods = foods_; f < foods; ++f) {
      Lanes total{};
      for (std::ptrdiff_t k = start[f], end = start[f + 1]; k < end; ++k) {
        total += loss[k] * pressure[eater[k]];
      }
      grazing_[f] = total;
      growth[diets_.foods[f].species] -= exposure_[f] * total;
    }
  }

  LANE_CODE void add_diet(int j, Lanes* slots) const {
    const Lanes effort = own(Leg::kIntake)[j] * scarcity_[j];
    const Lanes handled = scarcity_[j] * own(Leg::kHandling)[j];
    const Lanes gain = gain_[j], pressure = pressure_[j];
    for (std::ptrdiff_t k = diets_.diet_start[j], end = diets_.diet_start[j + 1]; k < end; ++k) {
      const int f = diets_.diet_food[k];
      const SharedWeb::LinkSlots& link = web_.links[k];
      const Lanes slope = diets_.foods[f].hill * available_[f];
      const Lanes slowing = handled * diet_[2 * k] * slope;
      slots[link.gain] += gain * slowing - effort * diet_[2 * k + 1] * slope;
      slots[link.pressure] += slowing;
      slots[link.loss] += exposure_[f] * loss_[link.packed_loss] * pressure;
    }
  }

  const SharedWeb& web_;
  const DietIndex& diets_;
  int size_, foods_, links_;
  Scratch memory_;
  Lanes *own_, *diet_, *loss_;
  Lanes *biomass_, *scarcity_, *gain_, *pressure_;  // by species
  Lanes *exposure_, *available_, *grazing_;         // by food
};

}  // namespace
}  // namespace trophodyn

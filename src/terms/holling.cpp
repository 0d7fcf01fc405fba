#include "terms/holling.h"

#include <cmath>
#include <utility>
#include <vector>

#include "core/matrix.h"
#include "core/vector-ops.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/term.h"

namespace trophodyn {

HollingEvaluator::HollingEvaluator(const Equations& equations)
    : size_(equations.size),
      links_(equations.count(Per::link)),
      resource_(equations.resource),
      consumer_(equations.consumer),
      intake_(equations["intake"]),
      half_saturation_(equations["half_saturation"]),
      interference_(equations["interference"]),
      handling_(equations["handling"]),
      hill_(equations["hill"]),
      preference_(equations["preference"]),
      gain_(equations["gain"]),
      loss_(equations["loss"]),
      attack_(equations.has("attack") ? &equations["attack"] : nullptr),
      handling_time_(attack_ != nullptr ? &equations["handling_time"] : nullptr),
      alone_(half_saturation_.data()),
      crowding_(interference_.data()),
      index_(equations, equations["hill"]),
      foods_(static_cast<int>(index_.foods.size())),
      totals_(2 * index_.feeders.size()) {
  point_.food = point_.scarcity = point_.gain = point_.pressure = Vector(size_);
  point_.exposure = point_.available = point_.grazing = Vector(foods_, 1);
}

void HollingEvaluator::pack(const Packing& packing) {
  double* out = packing.coefficients;
  packed_ = out;
  index_.pack(preference_, gain_, loss_, out);
  if (attack_ == nullptr) return;
  for (const int link : index_.diet_link) {
    *out++ *= attack(link) * handling_time(link);
    *out++ *= attack(link);
  }
  for (const int link : index_.predation_link) *out++ *= attack(link);
}

inline void HollingEvaluator::expose(const State& state) {
  if (index_.common_hill == 1) return;
  for (int f = 0; f < foods_; ++f) {
    const auto [i, hill] = index_.foods[f];
    point_.exposure[f] = state.log_biomass != nullptr ? (hill - 1) * state.log_biomass[i]
                                                      : std::pow(state.biomass[i], hill - 1);
  }
  if (state.log_biomass == nullptr) return;
  vector_ops().exponentials(point_.exposure.data(), point_.exposure.data(), foods_);
}

void HollingEvaluator::sum_diets(const State& state) {
  Point& p = point_;
  const VectorOps& ops = vector_ops();
  const double* const biomass = state.biomass;
  expose(state);
  if (index_.common_hill != 0) {
    ops.multiply_add(nullptr, 1, p.exposure.data(), biomass, p.available.data(), size_);
  } else {
    for (int f = 0; f < foods_; ++f) {
      p.available[f] = p.exposure[f] * biomass[index_.foods[f].species];
    }
  }
  index_.eat(packed_, p.available, totals_);
}

void HollingEvaluator::feed(const State& state, const Rates& rates) {
  Point& p = point_;
  const VectorOps& ops = vector_ops();
  const double* const biomass = state.biomass;
  double* const out = rates.growth;
  const double* total = totals_.data();
  for (const int j : index_.feeders) {
    const double food = p.food[j] = *total++, gain = *total++;
    const double scarcity = p.scarcity[j] =
        1 / (alone_[j] + crowding_[j] * biomass[j] + handling_[j] * food);
    const double effort = intake_[j] * scarcity;
    p.pressure[j] = effort * biomass[j];
    out[j] += p.gain[j] = effort * gain;
  }
  index_.graze(packed_ + 2 * links_, p.pressure, p.grazing);
  if (index_.common_hill != 0) {
    ops.multiply_add(out, -1, p.exposure.data(), p.grazing.data(), out, size_);
  } else {
    for (int f = 0; f < foods_; ++f) out[index_.foods[f].species] -= p.exposure[f] * p.grazing[f];
  }
}

void HollingEvaluator::add_rates(const State& state, const Rates& out) {
  sum_diets(state);
  feed(state, out);
}

void HollingEvaluator::add_turnover(const State& /*state*/, const Rates& out) {
  for (const int j : index_.feeders) out.growth[j] += std::abs(point_.gain[j]);
  for (int f = 0; f < foods_; ++f) {
    out.growth[index_.foods[f].species] += std::abs(point_.exposure[f] * point_.grazing[f]);
  }
}

void HollingEvaluator::add_gains(const State& /*state*/, const Rates& out) {
  for (const int j : index_.feeders) out.growth[j] += point_.gain[j];
}

void HollingEvaluator::add_flows(const State& state, Flows& out) {
  const Point& p = point_;
  for (int j = 0; j < size_; ++j) {
    const double crowded = alone_[j] + crowding_[j] * state.biomass[j];
    const double handled = handling_[j] * p.food[j];
    out.add_feeding(j, p.gain[j] * state.biomass[j], crowded / (crowded + handled),
                    (alone_[j] + handled) / (crowded + handled));
  }
  out.transfers.reserve(out.transfers.size() + links_);
  for (int l = 0; l < links_; ++l) {
    const int j = consumer_[l], f = index_.food_of[l];
    const double offer = search(l) * p.available[f], rate = p.pressure[j] * offer;
    const double diet = p.food[j] > 0 ? offer * handling_time(l) / p.food[j] : 0;
    out.transfers.push_back(
        {resource_[l], j, diet, rate * gain_[l], rate * loss_[l], index_.foods[f].hill});
  }
}

void HollingEvaluator::linearise(const State& state, const Vector& stretch, Slopes& out) {
  const Point& p = point_;
  Factors& s = factors_;
  s.exposure = p.exposure;
  s.packed.assign(packed_, packed_ + coefficient_count());
  for (Vector* by_consumer :
       {&s.gain_by_intake, &s.gain_by_food, &s.pressure_by_self, &s.pressure_by_food}) {
    by_consumer->resize(size_);
  }
  for (const int j : index_.feeders) {
    out.own[j] -= p.gain[j] * p.scarcity[j] * crowding_[j] * stretch[j];
    s.gain_by_intake[j] = intake_[j] * p.scarcity[j];
    s.gain_by_food[j] = -p.gain[j] * p.scarcity[j] * handling_[j];
    s.pressure_by_self[j] =
        (intake_[j] - p.pressure[j] * crowding_[j]) * p.scarcity[j] * stretch[j];
    s.pressure_by_food[j] = -p.pressure[j] * p.scarcity[j] * handling_[j];
  }
  s.food.resize(foods_);
  for (int f = 0; f < foods_; ++f) {
    const auto [i, hill] = index_.foods[f];
    s.food[f] = hill * p.exposure[f] * stretch[i];
    if (state.biomass[i] == 0) continue;
    out.own[i] -= (hill - 1) * p.exposure[f] * p.grazing[f] * (stretch[i] / state.biomass[i]);
  }
}

void HollingEvaluator::scale_feeding(const State& state, int consumer, double change,
                                     Sensitivity& out) const {
  double gain = 0;
  for (int k = index_.diet_start[consumer]; k < index_.diet_start[consumer + 1]; ++k) {
    const int link = index_.diet_link[k], f = index_.diet_food[k];
    const double offer = change * search(link);
    gain += offer * gain_[link] * point_.available[f];
    const double loss = offer * loss_[link] * point_.exposure[f] * state.biomass[consumer];
    out.growth.push_back({resource_[link], -loss});
  }
  out.growth.push_back({consumer, gain});
  if (followers.empty()) return;
  for (const auto& [row, slope] : followers[consumer]) out.growth.push_back({row, slope * change});
}

std::vector<Sensitivity::Entry> HollingEvaluator::eagerness_slopes(int j,
                                                                   const Vector& stretch) const {
  std::vector<Sensitivity::Entry> slopes{{j, slowing(j) * crowding_[j] * stretch[j]}};
  for (int k = index_.diet_start[j]; k < index_.diet_start[j + 1] && handling_[j] != 0; ++k) {
    const double food = factors_.packed[2 * k] * factors_.food[index_.diet_food[k]];
    slopes.push_back({resource_[index_.diet_link[k]], slowing(j) * handling_[j] * food});
  }
  return slopes;
}

double HollingEvaluator::yield_sensitivity(const State& state, int l, const Vector& parameter,
                                           int index) const {
  const double biomass = state.biomass[resource_[l]];
  if (&parameter == &hill_) {
    return index == consumer_[l] && biomass > 0 ? yield(l) * std::log(biomass) : 0;
  }
  if (index != l) return 0;
  const double available = point_.available[index_.food_of[l]];
  if (&parameter == &preference_) return attack(l) * gain_[l] * available;
  if (&parameter == attack_) return preference_[l] * gain_[l] * available;
  return &parameter == &gain_ ? search(l) * available : 0;
}

void HollingEvaluator::add_link_sensitivity(const State& state, const Vector& parameter, int l,
                                            Sensitivity& out) const {
  const Point& p = point_;
  const int j = consumer_[l], f = index_.food_of[l];
  const double gain = eagerness(j) * p.available[f], loss = -p.pressure[j] * p.exposure[f];
  const double by_handling = slowing(j) * handling_[j] * p.available[f];
  if (&parameter == &gain_) return out.growth.push_back({j, gain * search(l)});
  if (&parameter == &loss_) return out.growth.push_back({resource_[l], loss * search(l)});
  if (&parameter == handling_time_) return scale_feeding(state, j, by_handling * search(l), out);
  const double other = &parameter == attack_ ? preference_[l] : attack(l);
  out.growth.push_back({j, gain * gain_[l] * other});
  out.growth.push_back({resource_[l], loss * loss_[l] * other});
  if (by_handling != 0) scale_feeding(state, j, by_handling * handling_time(l) * other, out);
}

void HollingEvaluator::add_sensitivity(const State& state, const Vector& parameter, int index,
                                       Sensitivity& out) {
  const Point& p = point_;
  if (packs(parameter)) {
    add_link_sensitivity(state, parameter, index, out);
  } else if (&parameter == &intake_) {
    scale_feeding(state, index, p.scarcity[index], out);
  } else if (&parameter == &half_saturation_) {
    scale_feeding(state, index, slowing(index), out);
  } else if (&parameter == &interference_) {
    scale_feeding(state, index, slowing(index) * state.biomass[index], out);
  } else if (&parameter == &handling_) {
    scale_feeding(state, index, slowing(index) * p.food[index], out);
  } else if (&parameter == &hill_) {
    // A link's offer is preference * B^hill, so the exponent acts on it as its preference does.
    for (int k = index_.diet_start[index]; k < index_.diet_start[index + 1]; ++k) {
      const int link = index_.diet_link[k];
      const double biomass = state.biomass[resource_[link]];
      Sensitivity part;
      add_sensitivity(state, preference_, link, part);
      if (biomass > 0) out.add(part, preference_[link] * std::log(biomass));
    }
  }
}

void HollingEvaluator::add_kept_slopes(Matrix& out) {
  const Factors& s = factors_;
  Vector loss_of_link(links_);
  for (int k = 0; k < links_; ++k)
    loss_of_link[index_.predation_link[k]] = s.packed[2 * links_ + k];
  std::vector<std::pair<int, double>> losers;
  Vector dense_losses;
  const auto add_losses = [&](int column, double pressure_change) {
    if (pressure_change == 0) return;
    double* const target = &out(0, column);
    const double factor = -pressure_change;
    if (dense_losses.empty()) {
      for (const auto& [row, loss] : losers) target[row] += loss * factor;
    } else {
      vector_ops().spread(1, &factor, dense_losses.data(), &target, &target, size_);
    }
  };
  for (const int j : index_.feeders) {
    const int first = index_.diet_start[j], end = index_.diet_start[j + 1];
    losers.clear();
    for (int k = first; k < end; ++k) {
      const int f = index_.diet_food[k];
      losers.emplace_back(index_.foods[f].species,
                          s.exposure[f] * loss_of_link[index_.diet_link[k]]);
    }
    // A broad diet is quicker as a whole column than entry by entry.
    dense_losses.clear();
    if (6 * (end - first) > size_) {
      dense_losses.resize(size_);
      for (const auto& [row, loss] : losers) dense_losses[row] += loss;
    }
    add_losses(j, s.pressure_by_self[j]);
    for (int k = first; k < end; ++k) {
      const double preference = s.packed[2 * k], gain = s.packed[2 * k + 1];
      const double food = s.food[index_.diet_food[k]];
      const int prey = index_.foods[index_.diet_food[k]].species;
      out(j, prey) += (s.gain_by_intake[j] * gain + s.gain_by_food[j] * preference) * food;
      add_losses(prey, s.pressure_by_food[j] * preference * food);
    }
  }
}

void HollingEvaluator::add_kept_slopes_times(const double* direction, double* out) {
  const Factors& s = factors_;
  food_change_.resize(foods_);
  grazing_change_.resize(foods_);
  pressure_change_.resize(size_);
  for (int f = 0; f < foods_; ++f) food_change_[f] = s.food[f] * direction[index_.foods[f].species];
  index_.eat(s.packed.data(), food_change_, totals_);
  const double* total = totals_.data();
  for (const int j : index_.feeders) {
    const double food = *total++, gain = *total++;
    out[j] += s.gain_by_intake[j] * gain + s.gain_by_food[j] * food;
    pressure_change_[j] = s.pressure_by_self[j] * direction[j] + s.pressure_by_food[j] * food;
  }
  index_.graze(s.packed.data() + 2 * links_, pressure_change_, grazing_change_);
  for (int f = 0; f < foods_; ++f) {
    out[index_.foods[f].species] -= s.exposure[f] * grazing_change_[f];
  }
}

}  // namespace trophodyn

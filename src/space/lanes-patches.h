// PatchOps for one instruction set.
#pragma once

#include <cstddef>

#include "core/lanes-vector.h"
#include "core/lanes.h"
#include "space/landscape.h"
#include "space/patch-ops.h"
#include "terms/diet-index.h"

namespace trophodyn {
namespace {

// B^(hill - 1)
LANE_CODE Lanes exposure_of(Lanes biomass, double hill) {
  if (hill == 1) return every(1);
  if (hill == 2) return biomass;
  return exponential((hill - 1) * logarithm(larger(biomass, every(1e-300))));
}

// As in terms/holling.cpp. These lanes start at patch `first` of the group.
LANE_CODE void add_feeding(const LaneWeb& web, const double* const* own, int first,
                           const Lanes* biomass, Lanes* growth, Lanes* scratch) {
  const DietIndex& diets = *web.diets;
  const auto foods = static_cast<int>(diets.foods.size());
  const int *const diet = diets.diet_start.data(), *const food_of = diets.diet_food.data();
  const int* const eaters = diets.predation_start.data();
  const int* const eater = diets.predation_consumer.data();
  const double *const links = web.links, *const loss = links + 2 * diets.diet_link.size();
  Lanes *const pressure = scratch, *const exposure = pressure + web.size;
  Lanes* const available = exposure + foods;
  for (int f = 0; f < foods; ++f) {
    const auto [i, hill] = diets.foods[f];
    exposure[f] = eaters[f] < eaters[f + 1] ? exposure_of(biomass[i], hill) : Lanes{};
    available[f] = exposure[f] * biomass[i];
  }
  for (const int j : diets.feeders) {
    Lanes food{}, gain{};
    for (std::ptrdiff_t k = diet[j], end = diet[j + 1]; k < end; ++k) {
      food += links[2 * k] * available[food_of[k]];
      gain += links[2 * k + 1] * available[food_of[k]];
    }
    const int at = j * kPatchGroup + first;
    const Lanes effort =
        load(own[kIntake] + at) / (load(own[kAlone] + at) + load(own[kCrowding] + at) * biomass[j] +
                                   load(own[kHandling] + at) * food);
    pressure[j] = effort * biomass[j];
    growth[j] += effort * gain;
  }
  for (int f = 0; f < foods; ++f) {
    Lanes grazing{};
    for (std::ptrdiff_t k = eaters[f], end = eaters[f + 1]; k < end; ++k)
      grazing += loss[k] * pressure[eater[k]];
    growth[diets.foods[f].species] -= exposure[f] * grazing;
  }
}

LANE_CODE void add_matrix(const LaneWeb& web, const Lanes* biomass, Lanes* growth) {
  const double* cell = web.links;
  for (int j = 0; j < web.size; ++j) {
    for (int i = 0; i < web.size; ++i) growth[i] += *cell++ * biomass[j];
  }
}

// Takes lanes from `a` and `b` in turn: out[0] gets their first halves, and out[1] their second.
LANE_CODE void interleave(Lanes a, Lanes b, Lanes* out) {
#if TROPHODYN_LANES == 8
  out[0] = _mm512_permutex2var_pd(a, _mm512_set_epi64(11, 3, 10, 2, 9, 1, 8, 0), b);
  out[1] = _mm512_permutex2var_pd(a, _mm512_set_epi64(15, 7, 14, 6, 13, 5, 12, 4), b);
#elif TROPHODYN_LANES == 4
  const Lanes even = _mm256_unpacklo_pd(a, b), odd = _mm256_unpackhi_pd(a, b);
  out[0] = _mm256_permute2f128_pd(even, odd, 0x20);
  out[1] = _mm256_permute2f128_pd(even, odd, 0x31);
#else
  out[0] = Lanes{a[0], b[0]};
  out[1] = Lanes{a[1], b[1]};
#endif
}

// Swaps the rows and columns of a square, by interleaving its two halves again and again.
LANE_CODE void transpose(Lanes (&rows)[kLanes]) {
  constexpr int kRounds = kLanes == 8 ? 3 : kLanes / 2;
  LANE_UNROLL
  for (int round = 0; round < kRounds; ++round) {
    Lanes mixed[kLanes];
    LANE_UNROLL for (int k = 0; k < kLanes / 2; ++k)
        interleave(rows[k], rows[k + kLanes / 2], mixed + 2 * k);
    LANE_UNROLL for (int k = 0; k < kLanes; ++k) rows[k] = mixed[k];
  }
}

LANE_CODE void local_rates(const LaneWeb& web, const double* const* own, const double* state,
                           int count, double* out, double* scratch) {
  const int size = web.size, padded = (size + kLanes - 1) / kLanes * kLanes;
  Lanes *const biomass = reinterpret_cast<Lanes*>(scratch), *const growth = biomass + padded;
  for (int first = 0; first < count; first += kLanes) {
    // Spare lanes repeat the last patch.
    std::ptrdiff_t patch[kLanes];
    for (int l = 0; l < kLanes; ++l)
      patch[l] = static_cast<std::ptrdiff_t>(first + l < count ? first + l : count - 1) * size;
    Lanes square[kLanes];
    for (int i = 0; i < size; i += kLanes) {
      LANE_UNROLL for (int l = 0; l < kLanes; ++l) square[l] =
          load_some(state + patch[l] + i, size - i);
      transpose(square);
      LANE_UNROLL for (int l = 0; l < kLanes; ++l) biomass[i + l] =
          square[l] < kLeastBiomass ? Lanes{} : square[l];
    }
    for (int i = 0, at = first; i < size; ++i, at += kPatchGroup) {
      growth[i] = load(own[kOwnRate] + at) + load(own[kOwnSlope] + at) * biomass[i];
    }
    if (web.diets != nullptr) {
      add_feeding(web, own, first, biomass, growth, growth + padded);
    } else {
      add_matrix(web, biomass, growth);
    }
    for (int i = 0; i < size; ++i) {
      const Lanes share = web.steepness[i] * biomass[i] - 1.0, rate = biomass[i] * growth[i];
      growth[i] = rate > 0.0 ? rate * (share < 1.0 ? share : every(1)) : rate;
    }
    for (int i = 0; i < size; i += kLanes) {
      LANE_UNROLL for (int l = 0; l < kLanes; ++l) square[l] = growth[i + l];
      transpose(square);
      LANE_UNROLL for (int l = 0; l < kLanes; ++l)
          store_some(out + patch[l] + i, square[l], size - i);
    }
  }
}

template <bool Loses>
LANE_CODE void disperse_with(const Connections& connections, int size, const double* factor,
                             const double* source, int first, int last, double* rates) {
  const int* const from = connections.from.data();
  const double* const weight = connections.weight.data();
  for (int patch = first; patch < last; ++patch) {
    const std::ptrdiff_t at = static_cast<std::ptrdiff_t>(patch) * size;
    const int begin = connections.start[patch], end = connections.start[patch + 1];
    const double outward = connections.outward[patch];
    for (int i = 0; i < size; i += kLanes) {
      const int left = size - i;
      Lanes net = -outward * load_some(source + at + i, left);
      for (int k = begin; k < end; ++k) {
        Lanes migrants = load_some(source + static_cast<std::ptrdiff_t>(from[k]) * size + i, left);
        if constexpr (Loses) {
          const std::size_t column = static_cast<std::size_t>(connections.trip[k]) * size;
          migrants *= load_some(&connections.survival.values[column + i], left);
        }
        net += weight[k] * migrants;
      }
      const Lanes rate = load_some(rates + at + i, left) + load_some(factor + i, left) * net;
      // Tiny rates are set to 0. Otherwise the edge of a front would spread ever smaller numbers.
      store_some(rates + at + i, magnitude(rate) < 1e-200 ? Lanes{} : rate, left);
    }
  }
}

LANE_CODE void disperse(const Connections& connections, int size, const double* factor,
                        const double* source, int first, int last, double* rates) {
  if (connections.trip.empty()) {
    disperse_with<false>(connections, size, factor, source, first, last, rates);
  } else {
    disperse_with<true>(connections, size, factor, source, first, last, rates);
  }
}

inline constexpr PatchOps kLanePatchOps{local_rates, disperse};

}  // namespace
}  // namespace trophodyn

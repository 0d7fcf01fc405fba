// The element-wise part of VectorOps, for one instruction set.
#pragma once

#include <cstdint>

#include "core/lanes.h"
#include "core/vector-ops.h"
#include "core/vector.h"

namespace trophodyn {
namespace {

LANE_CODE void store(double* out, Lanes x) { __builtin_memcpy(out, &x, sizeof x); }

// The first `count` lanes, or all if there are more; the others load as 0.
#if TROPHODYN_LANES == 8
LANE_CODE __mmask8 first_lanes(int count) { return count >= 8 ? 0xff : (1U << count) - 1; }
LANE_CODE Lanes load_some(const double* values, int count) {
  return count >= 8 ? load(values) : _mm512_maskz_loadu_pd(first_lanes(count), values);
}
LANE_CODE void store_some(double* out, Lanes x, int count) {
  count >= 8 ? store(out, x) : _mm512_mask_storeu_pd(out, first_lanes(count), x);
}
#else
LANE_CODE Lanes load_some(const double* values, int count) {
  if (count >= kLanes) return load(values);
  Lanes x{};
  LANE_UNROLL
  for (int l = 0; l < kLanes - 1; ++l) x[l] = l < count ? values[l] : 0;
  return x;
}
LANE_CODE void store_some(double* out, Lanes x, int count) {
  if (count >= kLanes) return store(out, x);
  LANE_UNROLL
  for (int l = 0; l < kLanes - 1; ++l) {
    if (l < count) out[l] = x[l];
  }
}
#endif

using Bits = std::uint64_t __attribute__((vector_size(8 * kLanes)));

// Writes exp(x) as 2^k exp(r), with |r| at most ln(2) / 2, and finds exp(r) by its series. The
// result is right to within 2 units of the last place.
template <bool LessOne = false>
LANE_CODE Lanes exponential(Lanes x) {
  constexpr double kRounder = 0x1.8p52;
  const Lanes bounded = x > 709.0 ? every(709) : x < -691.0 ? every(-691) : x;
  const Lanes rounded = bounded * 1.4426950408889634 + kRounder;
  const Lanes k = rounded - kRounder;
  const Lanes r = bounded - k * 0x1.62e42fee00000p-1 - k * 0x1.a39ef35793c76p-33;
  const Lanes r2 = r * r, r4 = r2 * r2;
  const Lanes low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
  const Lanes middle = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
  const Lanes high =
      (1.0 / 3628800 + r * (1.0 / 39916800)) + r2 * (1.0 / 479001600 + r * (1.0 / 6227020800.0));
  const Lanes excess = r + r2 * (low + r4 * (middle + r4 * high));
  const Lanes power = reinterpret_cast<Lanes>((reinterpret_cast<Bits>(rounded) + 1023) << 52);
  const Lanes result = LessOne      ? power * excess + (power - 1.0)
                       : x < -690.0 ? Lanes{}
                                    : (1.0 + excess) * power;
  return x > 709.0 ? every(kInfinity) : result;
}

LANE_CODE void exponentials(const double* values, double* out, int size) {
  for (int i = 0; i < size; i += kLanes) {
    store_some(out + i, exponential(load_some(values + i, size - i)), size - i);
  }
}

LANE_CODE void exponentials_less_one(const double* values, double* out, int size) {
  for (int i = 0; i < size; i += kLanes) {
    store_some(out + i, exponential<true>(load_some(values + i, size - i)), size - i);
  }
}

// With x = 2^k m and m within a factor of sqrt(2) of 1, log m = 2 atanh((m - 1) / (m + 1)).
LANE_CODE Lanes logarithm(Lanes x) {
  constexpr std::uint64_t kOne = 0x3ff0000000000000, kRootHalf = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t kFraction = 0x000fffffffffffff, kTwoTo52 = 0x4330000000000000;
  const Bits shifted = reinterpret_cast<Bits>(x) + (kOne - kRootHalf);
  const Lanes k = reinterpret_cast<Lanes>((shifted >> 52) | kTwoTo52) - (0x1p52 + 1023);
  const Lanes m = reinterpret_cast<Lanes>((shifted & kFraction) + kRootHalf);
  const Lanes s = (m - 1.0) / (m + 1.0), z = s * s;
  Lanes series{};
  _Pragma("GCC unroll 16") for (int n = 21; n > 1; n -= 2) series = z * (series + 1.0 / n);
  return k * 0x1.62e42fee00000p-1 + (2.0 * (s + s * series) + k * 0x1.a39ef35793c76p-33);
}

LANE_CODE void logarithms(const double* values, double* out, int size) {
  for (int i = 0; i < size; i += kLanes) {
    store_some(out + i, logarithm(load_some(values + i, size - i)), size - i);
  }
}

template <Arithmetic Operation>
LANE_CODE void arithmetic_of(const double* x, const double* y, double* out, int size) {
  for (int i = 0; i < size; i += kLanes) {
    Lanes value = load_some(x + i, size - i);
    const Lanes other = load_some(y + i, size - i);
    if constexpr (Operation == Arithmetic::add) value += other;
    if constexpr (Operation == Arithmetic::subtract) value -= other;
    if constexpr (Operation == Arithmetic::multiply) value *= other;
    if constexpr (Operation == Arithmetic::divide) value /= other;
    store_some(out + i, value, size - i);
  }
}

LANE_CODE void arithmetic(Arithmetic operation, const double* x, const double* y, double* out,
                          int size) {
  switch (operation) {
    case Arithmetic::add:
      return arithmetic_of<Arithmetic::add>(x, y, out, size);
    case Arithmetic::subtract:
      return arithmetic_of<Arithmetic::subtract>(x, y, out, size);
    case Arithmetic::multiply:
      return arithmetic_of<Arithmetic::multiply>(x, y, out, size);
    case Arithmetic::divide:
      return arithmetic_of<Arithmetic::divide>(x, y, out, size);
  }
}

// Works out part of combine(): `Registers` registers of the sum, from entry `first` on. The last
// register has only `rest` entries. The small terms of a step come last in `vectors`, so they are
// added first.
template <int Registers>
__attribute__((always_inline)) LANE_CODE void combine_part(int count, const double* factors,
                                                           const double* const* vectors,
                                                           double* out, int first, int rest) {
  constexpr int kLast = Registers - 1;
  Lanes total[Registers] = {};
  for (int k = count - 1; k >= 0; --k) {
    const double* const values = vectors[k] + first;
    LANE_UNROLL for (int v = 0; v < kLast; ++v) total[v] += factors[k] * load(values + v * kLanes);
    total[kLast] += factors[k] * load_some(values + kLast * kLanes, rest);
  }
  LANE_UNROLL for (int v = 0; v < kLast; ++v) store(out + first + v * kLanes, total[v]);
  store_some(out + first + kLast * kLanes, total[kLast], rest);
}

// Several registers are summed at once, so that their additions do not wait on each other.
template <int Registers = 8>
LANE_CODE void combine_rest(int count, const double* factors, const double* const* vectors,
                            double* out, int first, int size) {
  const int rest = size - first - (Registers - 1) * kLanes;
  if (rest > 0) return combine_part<Registers>(count, factors, vectors, out, first, rest);
  if constexpr (Registers > 1)
    combine_rest<Registers - 1>(count, factors, vectors, out, first, size);
}

LANE_CODE void combine(int count, const double* factors, const double* const* vectors, double* out,
                       int size) {
  int first = 0;
  for (; first + 8 * kLanes <= size; first += 8 * kLanes) {
    combine_part<8>(count, factors, vectors, out, first, kLanes);
  }
  combine_rest(count, factors, vectors, out, first, size);
}

LANE_CODE void multiply_add(const double* base, double factor, const double* x, const double* y,
                            double* out, int size) {
  for (int i = 0; i < size; i += kLanes) {
    const Lanes product = factor * load_some(x + i, size - i) * load_some(y + i, size - i);
    store_some(out + i, base == nullptr ? product : load_some(base + i, size - i) + product,
               size - i);
  }
}

LANE_CODE void relative_changes(const double* values, double start, double unseen, double* out,
                                int size) {
  for (int i = 0; i < size; i += kLanes) {
    const Lanes change = load_some(values + i, size - i) / start - 1.0;
    store_some(out + i, magnitude(change) > unseen ? change : Lanes{}, size - i);
  }
}

LANE_CODE bool near_bounds(const double* state, const double* slope, double length,
                           const double* floors, double ceiling, int size) {
  unsigned found = 0;
  for (int i = 0; i < size; i += kLanes) {
    const Lanes now = load_some(state + i, size - i), floor = load_some(floors + i, size - i);
    const Lanes before = now - length * load_some(slope + i, size - i);
    const unsigned used = size - i >= kLanes ? kAllLanes : (1U << (size - i)) - 1;
    found |= used & (less(every(ceiling), now) | less(now, floor) | less(before, floor));
  }
  return found != 0;
}

LANE_CODE double error_norm(const double* error, const double* state, double tolerance, int size) {
  Lanes largest{}, total{};
  for (int i = 0; i < size; i += kLanes) {
    const Lanes allowed = tolerance + 2e-15 * magnitude(load_some(state + i, size - i));
    const Lanes scaled = magnitude(load_some(error + i, size - i)) / allowed;
    largest = larger(largest, scaled);
    total += scaled;
  }
  return less(total, every(kInfinity)) == kAllLanes ? 0 - smallest_lane(-largest) : kInfinity;
}

LANE_CODE double relative_norm(const double* error, const double* state, const double* floors,
                               double tolerance, int size) {
  Lanes largest{}, total{};
  for (int i = 0; i < size; i += kLanes) {
    const Lanes scale = magnitude(load_some(state + i, size - i)) + load_some(floors + i, size - i);
    const Lanes scaled = magnitude(load_some(error + i, size - i)) / (scale + kNothing);
    largest = larger(largest, scaled);
    total += scaled;
  }
  const bool is_finite = less(total, every(kInfinity)) == kAllLanes;
  return is_finite ? (0 - smallest_lane(-largest)) / tolerance : kInfinity;
}

LANE_CODE double dot_in_lanes(const double* x, const double* y, int size) {
  Lanes parts[4] = {};
  int i = 0;
  for (; i + 4 * kLanes <= size; i += 4 * kLanes) {
    LANE_UNROLL
    for (int v = 0; v < 4; ++v) parts[v] += load(x + i + v * kLanes) * load(y + i + v * kLanes);
  }
  for (; i < size; i += kLanes) parts[0] += load_some(x + i, size - i) * load_some(y + i, size - i);
  const Lanes all = (parts[0] + parts[1]) + (parts[2] + parts[3]);
  double total = 0;
  for (int l = 0; l < kLanes; ++l) total += all[l];
  return total;
}

// With the degree known, the coefficients stay in registers.
template <int Degree>
LANE_CODE void shift_degree(int degree, double distance, const double* const* from,
                            double* const* to, int size) {
  if constexpr (Degree > 1) {
    if (degree < Degree) return shift_degree<Degree - 1>(degree, distance, from, to, size);
  }
  for (int i = 0; i < size; i += kLanes) {
    Lanes z[Degree + 1];
    _Pragma("GCC unroll 16") for (int k = 0; k <= Degree; ++k) {
      z[k] = load_some(from[k] + i, size - i);
    }
    _Pragma("GCC unroll 16") for (int first = 0; first <= Degree; ++first) {
      _Pragma("GCC unroll 16") for (int k = Degree - 1; k >= first; --k) {
        z[k] += distance * z[k + 1];
      }
      store_some(to[first] + i, z[first], size - i);
    }
  }
}

LANE_CODE void shift(int degree, double distance, const double* const* from, double* const* to,
                     int size) {
  shift_degree<10>(degree, distance, from, to, size);
}

LANE_CODE void spread(int count, const double* weights, const double* change,
                      const double* const* from, double* const* to, int size) {
  for (int k = 0; k < count; ++k) {
    const double weight = weights[k];
    const double* const source = from[k];
    double* const target = to[k];
    for (int i = 0; i < size; i += kLanes) {
      const Lanes sum = load_some(source + i, size - i) + weight * load_some(change + i, size - i);
      store_some(target + i, sum, size - i);
    }
  }
}

}  // namespace
}  // namespace trophodyn

// The vector type of the SIMD code. A lane is one of the doubles that a vector register holds. A
// source file sets TROPHODYN_LANES and so compiles the lanes-*.h headers for one instruction set. R
// allows no -m flags, so every function carries LANE_CODE; a lambda would not inherit that
// attribute. The unnamed namespace keeps the copies apart.
#pragma once

#include <cmath>
#include <cstdint>

#include "core/instruction-set.h"

// Without the x86 kernels, all three copies are compiled as the baseline, and only the first is
// run.
#ifndef TROPHODYN_X86_KERNELS
#undef TROPHODYN_LANES
#define TROPHODYN_LANES 2
#endif

#if TROPHODYN_LANES == 8
#include <immintrin.h>
#define LANE_CODE __attribute__((target("avx512f,avx2,fma"))) inline
#elif TROPHODYN_LANES == 4
#include <immintrin.h>
#define LANE_CODE __attribute__((target("avx2,fma"))) inline
#else
#define LANE_CODE inline
#endif

#define LANE_UNROLL _Pragma("GCC unroll 8")

namespace trophodyn {
namespace {

inline constexpr int kLanes = TROPHODYN_LANES;
inline constexpr unsigned kAllLanes = (1U << kLanes) - 1;
using Lanes = double __attribute__((vector_size(8 * kLanes)));
using LaneBits = std::int64_t __attribute__((vector_size(8 * kLanes)));

// less() has bit l set where a[l] < b[l], and so never for NaN.
#if TROPHODYN_LANES == 8
LANE_CODE Lanes larger(Lanes a, Lanes b) { return _mm512_maskz_max_pd(kAllLanes, a, b); }
LANE_CODE Lanes smaller(Lanes a, Lanes b) { return _mm512_maskz_min_pd(kAllLanes, a, b); }
LANE_CODE Lanes root(Lanes x) { return _mm512_maskz_sqrt_pd(kAllLanes, x); }
LANE_CODE unsigned less(Lanes a, Lanes b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
LANE_CODE double smallest_lane(Lanes x) {
  const __m256d four =
      _mm256_min_pd(__m256d{x[0], x[1], x[2], x[3]}, __m256d{x[4], x[5], x[6], x[7]});
  const __m128d two = _mm_min_pd(_mm256_castpd256_pd128(four), _mm256_extractf128_pd(four, 1));
  return two[0] < two[1] ? two[0] : two[1];
}
#elif TROPHODYN_LANES == 4
LANE_CODE double smallest_lane(Lanes x) {
  const __m128d two = _mm_min_pd(_mm256_castpd256_pd128(x), _mm256_extractf128_pd(x, 1));
  return two[0] < two[1] ? two[0] : two[1];
}
LANE_CODE Lanes larger(Lanes a, Lanes b) { return _mm256_max_pd(a, b); }
LANE_CODE Lanes smaller(Lanes a, Lanes b) { return _mm256_min_pd(a, b); }
LANE_CODE Lanes root(Lanes x) { return _mm256_sqrt_pd(x); }
LANE_CODE unsigned less(Lanes a, Lanes b) {
  return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ));
}
#else
LANE_CODE double smallest_lane(Lanes x) { return x[0] < x[1] ? x[0] : x[1]; }
LANE_CODE Lanes larger(Lanes a, Lanes b) { return a > b ? a : b; }
LANE_CODE Lanes smaller(Lanes a, Lanes b) { return a < b ? a : b; }
LANE_CODE Lanes root(Lanes x) { return Lanes{std::sqrt(x[0]), std::sqrt(x[1])}; }
LANE_CODE unsigned less(Lanes a, Lanes b) {
  const auto mask = a < b;
  return (mask[0] & 1) | (mask[1] & 2);
}
#endif

LANE_CODE Lanes every(double x) { return x - Lanes{}; }
LANE_CODE Lanes magnitude(Lanes x) {
  return reinterpret_cast<Lanes>(reinterpret_cast<LaneBits>(x) & INT64_MAX);
}

LANE_CODE Lanes load(const double* values) {
  Lanes x;
  __builtin_memcpy(&x, values, sizeof x);
  return x;
}

}  // namespace
}  // namespace trophodyn

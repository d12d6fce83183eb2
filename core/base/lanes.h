/* As many doubles as one vector register of the compiler's target holds. Arithmetic on lanes reads
 * like scalar code, and is vectorised by construction. */
#ifndef PANTA_BASE_LANES_H
#define PANTA_BASE_LANES_H

#include "base/memory.h"

#include <math.h>

#if defined(__AVX2__)
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h> /* a tenth as long to compile */
#endif

#if defined(__AVX512F__)
#define LANES 8
#define LANES_INTRINSIC(name) _mm512_##name##_pd
#define LANES_EACH(f) f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7)
#elif defined(__AVX2__)
#define LANES 4
#define LANES_INTRINSIC(name) _mm256_##name##_pd
#define LANES_EACH(f) f(0), f(1), f(2), f(3)
#else
#define LANES 2
#define LANES_EACH(f) f(0), f(1)
#if defined(__SSE2__)
#define LANES_INTRINSIC(name) _mm_##name##_pd
#endif
#endif

#define LOW_HALF_FIRST (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)

/* EACH_FROM is a short loop of known length. Unrolled at once, its arrays can live in registers.
 * A sanitizer would instrument every inlined and unrolled copy, which finds nothing more. */
#ifdef __SANITIZE_ADDRESS__
#define INLINE static inline
#define EACH_FROM(n, first, end) for (int n = (first); n < (end); n++)
#else
#define INLINE static inline __attribute__((always_inline))
#define EACH_FROM(n, first, end) _Pragma("GCC unroll 16") for (int n = (first); n < (end); n++)
#endif
#define EACH_OF(n, count) EACH_FROM(n, 0, count)

typedef double lanes __attribute__((vector_size(8 * LANES), aligned(8)));
typedef int64_t lane_bits __attribute__((vector_size(8 * LANES), aligned(8)));

INLINE lanes load(const double *from) {
  return *(const lanes *)from;
}

INLINE void store(double *to, lanes value) {
  *(lanes *)to = value;
}

/* Writes only the lanes from `begin` to before `end`, where the rest belong to another thread. */
static inline void store_between(double *to, lanes value, panta_index begin, panta_index end) {
  for (int n = begin > 0 ? begin : 0; n < end && n < LANES; n++)
    to[n] = value[n];
}

INLINE lanes splat(double value) {
#define LANE(n) value
  return (lanes){LANES_EACH(LANE)};
#undef LANE
}

/* Scalar loads, since the gather instructions are slower on most CPUs. Taken two by two, their
 * addresses need few registers. */
#ifdef LANES_INTRINSIC
#define LOAD_TWO(ADDRESS, n) _mm_loadh_pd(_mm_load_sd(ADDRESS(n)), ADDRESS(n + 1))
#define LOAD_FOUR(ADDRESS, n) _mm256_set_m128d(LOAD_TWO(ADDRESS, n + 2), LOAD_TWO(ADDRESS, n))
#endif
#if LANES == 8
#define LOAD_LANES(ADDRESS)                                                                        \
  _mm512_insertf64x4(_mm512_castpd256_pd512(LOAD_FOUR(ADDRESS, 0)), LOAD_FOUR(ADDRESS, 4), 1)
#elif LANES == 4
#define LOAD_LANES(ADDRESS) LOAD_FOUR(ADDRESS, 0)
#else
#define LOAD_LANES(ADDRESS) ((lanes){*ADDRESS(0), *ADDRESS(1)})
#endif

INLINE lanes gather(const double *from, const panta_index *index) {
#define ADDRESS(n) &from[(uint32_t)index[n]]
  return LOAD_LANES(ADDRESS);
#undef ADDRESS
}

INLINE lanes choose(lane_bits condition, lanes yes, lanes no) {
  return (lanes)((lane_bits)no ^ (((lane_bits)no ^ (lane_bits)yes) & condition));
}

/* Zeroes the lanes past the end of an array, whose values may be NaN. */
INLINE lanes keep_first(lanes value, panta_index count) {
#define LANE(n) n
  return count >= LANES ? value : choose((lanes){LANES_EACH(LANE)} < splat(count), value, splat(0));
#undef LANE
}

/* larger() and smaller() return b where either is NaN. */
#ifdef LANES_INTRINSIC
INLINE lanes larger(lanes a, lanes b) {
  return LANES_INTRINSIC(max)(a, b);
}

INLINE lanes smaller(lanes a, lanes b) {
  return LANES_INTRINSIC(min)(a, b);
}

INLINE lanes root(lanes value) {
  return LANES_INTRINSIC(sqrt)(value);
}
#else
INLINE lanes larger(lanes a, lanes b) {
  return choose(a > b, a, b);
}

INLINE lanes smaller(lanes a, lanes b) {
  return choose(a < b, a, b);
}

INLINE lanes root(lanes value) {
  return (lanes){sqrt(value[0]), sqrt(value[1])};
}
#endif

INLINE lanes magnitude(lanes value) {
  return (lanes)((lane_bits)value & INT64_MAX);
}

/* value^(-1/3) for a positive value: a third of the exponent's bits, then Newton's method. */
INLINE lanes inverse_cube_root(lanes value) {
  lane_bits third = ((lane_bits)value >> 2) + ((lane_bits)value >> 4);
  third += third >> 4;
  third += third >> 8;
  lanes y = (lanes)(0x553EF0FF289DD796 - third);
  for (int n = 0; n < 4; n++)
    y += y * (1.0 / 3) * (1 - value * y * (y * y));
  return y;
}

INLINE double sum_of(lanes value) {
  double sum = 0;
  for (int n = 0; n < LANES; n++)
    sum += value[n];
  return sum;
}

/* Ignores NaN, and is never below zero. */
INLINE double max_of(lanes value) {
  double most = 0;
  for (int n = 0; n < LANES; n++)
    most = value[n] > most ? value[n] : most;
  return most;
}

#endif

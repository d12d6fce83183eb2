/* A pack is four values of one entity, side by side in memory, and a pair is two. Gathering either
 * into lanes takes as many loads as gathering one value. */
#ifndef PANTA_BASE_PACKS_H
#define PANTA_BASE_PACKS_H

#include "base/lanes.h"

enum { PACK = PANTA_PACK };

/* The compiler drops the work on the members that are not used. */
typedef struct pack {
  lanes at[PACK];
} pack;

/* The values of one plane, from `count` in all. */
INLINE pack pack_of(const lanes *values, int plane, int count) {
  pack result;
  EACH_OF(n, PACK)
    result.at[n] = values[PACK * plane + (PACK * plane + n < count ? n : 0)];
  return result;
}

typedef struct lane_places {
  const double *at[LANES];
} lane_places;

#if LANES == 8
INLINE lanes mix(lanes a, lanes b, lane_bits order) {
  return _mm512_permutex2var_pd(a, (__m512i)order, b);
}

/* Each pick numbers one of the 32 values. */
INLINE lanes pick_from_four(const lanes values[4], const uint8_t *pick) {
  const __m512i order = _mm512_cvtepu8_epi64(_mm_loadl_epi64((const void *)pick));
  return _mm512_mask_blend_pd(_mm512_test_epi64_mask(order, _mm512_set1_epi64(2 * LANES)),
                              mix(values[0], values[1], (lane_bits)order),
                              mix(values[2], values[3], (lane_bits)order));
}

INLINE __m256d join_pairs(const double *low, const double *high) {
  return _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(low)), _mm_loadu_pd(high), 1);
}

INLINE lanes join_halves(__m256d low, __m256d high) {
  return _mm512_insertf64x4(_mm512_castpd256_pd512(low), high, 1);
}

/* The pairs of every other lane, from `first` on. */
INLINE lanes alternate_pairs(const lane_places *from, int first) {
  return join_halves(join_pairs(from->at[first], from->at[first + 2]),
                     join_pairs(from->at[first + 4], from->at[first + 6]));
}
#elif LANES == 4
INLINE lanes alternate_pairs(const lane_places *from, int first) {
  return _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(from->at[first])),
                              _mm_loadu_pd(from->at[first + 2]), 1);
}
#else
INLINE lanes alternate_pairs(const lane_places *from, int first) {
  return load(from->at[first]);
}
#endif

/* Lanes 0, 2, ... of a and b in turn, and lanes 1, 3, ... */
#ifdef LANES_INTRINSIC
INLINE lanes even_lanes(lanes a, lanes b) {
  return LANES_INTRINSIC(unpacklo)(a, b);
}

INLINE lanes odd_lanes(lanes a, lanes b) {
  return LANES_INTRINSIC(unpackhi)(a, b);
}
#else
INLINE lanes even_lanes(lanes a, lanes b) {
  return (lanes){a[0], b[0]};
}

INLINE lanes odd_lanes(lanes a, lanes b) {
  return (lanes){a[1], b[1]};
}
#endif

INLINE pack pairs_at(lane_places from) {
  const lanes even = alternate_pairs(&from, 0), odd = alternate_pairs(&from, 1);
  return (pack){{even_lanes(even, odd), odd_lanes(even, odd)}};
}

/* Writes one pair for each lane, in a row. */
INLINE void store_pairs(double *to, lanes first, lanes second) {
#if LANES == 8
  store(to, mix(first, second, (lane_bits){0, 8, 1, 9, 2, 10, 3, 11}));
  store(to + LANES, mix(first, second, (lane_bits){4, 12, 5, 13, 6, 14, 7, 15}));
#elif LANES == 4
  const lanes even = even_lanes(first, second), odd = odd_lanes(first, second);
  store(to, _mm256_permute2f128_pd(even, odd, 0x20));
  store(to + LANES, _mm256_permute2f128_pd(even, odd, 0x31));
#else
  store(to, even_lanes(first, second));
  store(to + LANES, odd_lanes(first, second));
#endif
}

#if LANES == 8
INLINE pack packs_at(lane_places from) {
  lanes row[PACK]; /* the packs of lanes 0 and 2, 1 and 3, 4 and 6, 5 and 7 */
  EACH_OF(n, PACK)
    row[n] = join_halves(_mm256_loadu_pd(from.at[n + (n & 2)]),
                         _mm256_loadu_pd(from.at[n + (n & 2) + 2]));
  const lanes even[2] = {even_lanes(row[0], row[1]), even_lanes(row[2], row[3])};
  const lanes odd[2] = {odd_lanes(row[0], row[1]), odd_lanes(row[2], row[3])};
  return (pack){
      {_mm512_shuffle_f64x2(even[0], even[1], 0x88), _mm512_shuffle_f64x2(odd[0], odd[1], 0x88),
       _mm512_shuffle_f64x2(even[0], even[1], 0xdd), _mm512_shuffle_f64x2(odd[0], odd[1], 0xdd)}};
}

/* Writes one pack for each lane, in a row. */
INLINE void store_packs(double *to, pack values) {
  const lane_bits zip = {0, 8, 1, 9, 2, 10, 3, 11}, zip_pairs = {0, 1, 8, 9, 2, 3, 10, 11};
  EACH_OF(half, 2) {
    const lanes front = mix(values.at[0], values.at[1], zip + 4 * half);
    const lanes back = mix(values.at[2], values.at[3], zip + 4 * half);
    store(to + 2 * half * LANES, mix(front, back, zip_pairs));
    store(to + (2 * half + 1) * LANES, mix(front, back, zip_pairs + 4));
  }
}
#else
INLINE pack packs_at(lane_places from) {
  const pack front = pairs_at(from);
  EACH_OF(n, LANES)
    from.at[n] += 2;
  const pack back = pairs_at(from);
  return (pack){{front.at[0], front.at[1], back.at[0], back.at[1]}};
}

INLINE void store_packs(double *to, pack values) {
  const lanes *v = values.at;
  const lanes front[2] = {even_lanes(v[0], v[1]), odd_lanes(v[0], v[1])};
  const lanes back[2] = {even_lanes(v[2], v[3]), odd_lanes(v[2], v[3])};
  EACH_OF(n, 2) {
#if LANES == 4
    store(to + PACK * n, _mm256_permute2f128_pd(front[n], back[n], 0x20));
    store(to + PACK * (n + 2), _mm256_permute2f128_pd(front[n], back[n], 0x31));
#else
    store(to + PACK * n, front[n]);
    store(to + PACK * n + 2, back[n]);
#endif
  }
}
#endif

/* Each lane's address, from the bits of its place that `mask` keeps. */
INLINE lane_places places_in(const double *from, const panta_local *place, unsigned mask) {
  uint32_t pairs[LANES / 2];
  __builtin_memcpy(pairs, place, sizeof pairs);
#define LANE(n)                                                                                    \
  from + ((n % 2 == LOW_HALF_FIRST ? pairs[n / 2] >> 16 : pairs[n / 2] & 0xffff) & mask)
  return (lane_places){{LANES_EACH(LANE)}};
#undef LANE
}

INLINE pack gather_packs(const double *from, const panta_local *place) {
  return packs_at(places_in(from, place, ~0U));
}

/* Each lane's remainder, by a power of two. */
INLINE lanes places_modulo(const panta_local *place, int divisor) {
#if LANES == 8
  return _mm512_cvtepi64_pd(_mm512_cvtepu16_epi64(_mm_loadu_si128((const void *)place)) &
                            (divisor - 1));
#elif LANES == 4
  return _mm256_cvtepi32_pd(_mm_and_si128(_mm_cvtepu16_epi32(_mm_loadl_epi64((const void *)place)),
                                          _mm_set1_epi32(divisor - 1)));
#else
  return (lanes){place[0] & (divisor - 1), place[1] & (divisor - 1)};
#endif
}

INLINE lanes gather_places(const double *from, const panta_local *place) {
  const lane_places places = places_in(from, place, ~0U);
#define ADDRESS(n) places.at[n]
  return LOAD_LANES(ADDRESS);
#undef ADDRESS
}

#endif

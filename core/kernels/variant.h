/* What the sources of one variant share. The build sets PANTA_DIM and PANTA_PATH. */
#ifndef PANTA_KERNELS_VARIANT_H
#define PANTA_KERNELS_VARIANT_H

#ifndef PANTA_DIM
#define PANTA_DIM 3
#define PANTA_PATH plain
#endif

#include "base/packs.h"
#include "kernels/kernels.h"
#include "model/transport.h"

#define PASTE_VARIANT(name, path, dim) panta_##name##_##path##_##dim##d
#define EXPAND_VARIANT(name, path, dim) PASTE_VARIANT(name, path, dim)
#define VARIANT(name) EXPAND_VARIANT(name, PANTA_PATH, PANTA_DIM)

#define DECLARE(name, job) panta_range_task VARIANT(name);
PANTA_RANGE_KERNELS(DECLARE)
#undef DECLARE
#define DECLARE(name, job) panta_block_kernel VARIANT(name);
PANTA_BLOCK_KERNELS(DECLARE)
#undef DECLARE
panta_boundary_kernel VARIANT(boundary_flux);

/* The parts of transport_block. */
typedef void block_part(const panta_transport_job *job, const panta_block *block,
                        const panta_workspace *workspace);
block_part VARIANT(reconstruct_block), VARIANT(flux_block);

/* Adds up a block's terms. panta_p1_add_spills completes the sums. */
void VARIANT(sum_terms)(const panta_sums *sums, const panta_block *block, const double *terms);

#define BLOCK_KERNEL(name)                                                                         \
  void VARIANT(name)(const void *context, const panta_block *block,                                \
                     const panta_workspace *workspace, __attribute__((unused)) panta_tally *tally)

#define RANGE_KERNEL(name)                                                                         \
  void VARIANT(name)(const void *context, panta_index begin, panta_index end,                      \
                     __attribute__((unused)) panta_tally *tally)

#define EACH_LANES(i, begin, end) for (panta_index i = (begin); i < (end); i += LANES)

/* A kernel that runs through many arrays at once outnumbers the CPU's own prefetchers. This asks
 * for the entry that it will need a little later, which need not exist. */
#define LOOK_AHEAD(place)                                                                          \
  __builtin_prefetch((const char *)(place) + PANTA_LOOK_AHEAD * sizeof *(place))

INLINE lanes stream_in(const double *from) {
  LOOK_AHEAD(from);
  return load(from);
}

INLINE void stream_out(double *to, lanes value) {
  LOOK_AHEAD(to);
  store(to, value);
}

INLINE vector stream_vector_in(double *const *arrays, panta_index i) {
  EACH_AXIS(k)
    LOOK_AHEAD(&arrays[k][i]);
  return load_vector(arrays, i);
}

INLINE void stream_vector_out(double *const *arrays, panta_index i, vector v) {
  EACH_AXIS(k)
    LOOK_AHEAD(&arrays[k][i]);
  store_vector(arrays, i, v);
}

/* The sources' force per mass at these cells. */
INLINE vector source_acceleration(const panta_step *step, panta_index c) {
  return step->forcing.has_sources ? load_vector(&step->forcing.rate[VAR_U], c) : zero_vector();
}

/* From `first` to before `end`, group by group. Unrolled, each of the first turns has a branch of
 * its own, which the CPU foresees far better than the end of a short loop. */
#define EACH_GROUP(n, first, end)                                                                  \
  for (size_t n = (first), end_ = (end); n < end_;)                                                \
    _Pragma("GCC unroll 8") for (int turn_ = 0; turn_ < 8;                                         \
                                 turn_++, n += PANTA_GROUP) if (n >= end_) break;                  \
  else

/* The places of row i's entries in a panta_sliced, and of those of the rows in the next lanes. */
#define EACH_ENTRY(n, table, i)                                                                    \
  EACH_GROUP(n, (table)->start[(uint32_t)(i) / PANTA_GROUP] + ((i) & (PANTA_GROUP - LANES)),       \
             (table)->start[(uint32_t)(i) / PANTA_GROUP + 1])

enum { CORNERS = DIM + 1, PAIRS = CORNERS * DIM / 2 };

/* A batch of faces holds all pairs of this many elements, pair by pair. */
enum { BATCH_ELEMENTS = PANTA_FACE_CHUNK / PAIRS };
_Static_assert(BATCH_ELEMENTS <= (int)PANTA_PADDING, "a batch may end beyond the last element");

#define USES_VICINITIES (PANTA_DIM == 2 && LANES == 8)

#define EACH_CORNER(a) EACH_OF(a, CORNERS)

#define EACH_PAIR(a, b)                                                                            \
  EACH_CORNER(b)                                                                                   \
    EACH_OF(a, b)

#endif

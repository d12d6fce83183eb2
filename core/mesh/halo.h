/* Refreshes ghosts from their owners. A rank's one message to each neighbour carries all arrays. */
#ifndef PANTA_MESH_HALO_H
#define PANTA_MESH_HALO_H

#include "base/memory.h"

enum { PANTA_MOST_HALO_ARRAYS = 48 };

/* NULL where there is one rank; the exchanges then do nothing. */
typedef struct panta_halo panta_halo;

/* The entities from `first_ghost` on, and the keys by which all ranks know them. */
typedef struct panta_ghosts {
  panta_index first_ghost, count;
  const int32_t *owner;
  const int64_t *key;
} panta_ghosts;

/* Collective. `owned_key` lists this rank's own entities. */
panta_status panta_halo_create(const int64_t *owned_key, panta_index owned,
                               const panta_ghosts *ghosts, panta_pool *pool, panta_halo **halo,
                               panta_error *error);

/* All ranks make the same exchanges, one at a time. Between the two calls, other work may change
 * the owned values, and must not use the ghosts. */
void panta_halo_begin(panta_halo *halo, double *const *arrays, int count);
void panta_halo_end(panta_halo *halo);

static inline void panta_halo_exchange(panta_halo *halo, double *const *arrays, int count) {
  panta_halo_begin(halo, arrays, count);
  panta_halo_end(halo);
}

#endif

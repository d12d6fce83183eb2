/* What a checkpoint knows of a mesh. All of it follows from the mesh as its file or box gave it,
 * and none from the numbering that the solver works in. */
#ifndef PANTA_OUTPUT_ORDER_H
#define PANTA_OUTPUT_ORDER_H

#include "stages/solver.h"

/* at[location][n] is the index of the n-th stored value; NULL where values have no place. */
typedef struct panta_stored_order {
  panta_index *at[PANTA_AT_CACHE + 1];
} panta_stored_order;

/* Points are in source order, and vertices in the order of their first point. Cells and boundary
 * faces come as first met when going through the elements in source order, and through each one's
 * faces in the source order of the opposite corner. */
panta_status panta_stored_order_find(const panta_mesh *mesh, panta_pool *pool,
                                     panta_stored_order *order, panta_error *error);

/* A hash of the elements and their present corners, blind to round-off in the positions. */
uint64_t panta_mesh_fingerprint(const panta_mesh *mesh);

/* The one exception: a hash of the solver's own numbering. */
uint64_t panta_numbering_fingerprint(const panta_mesh *mesh);

#endif

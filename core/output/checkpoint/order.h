/* What a checkpoint knows of a mesh. All of it follows from the mesh as its file or box gave it,
 * and none from the numbering that the solver works in, nor from its division among ranks. All
 * functions are collective. */
#ifndef PANTA_OUTPUT_CHECKPOINT_ORDER_H
#define PANTA_OUTPUT_CHECKPOINT_ORDER_H

#include "stages/solver.h"

/* Arrays are stored in pieces of at most this many values, so that no rank holds a whole one. */
enum { PANTA_PIECE_VALUES = 1 << 16 };

/* The entity `index` of this rank is value `place` of its piece. */
typedef struct panta_stored_entry {
  panta_index index;
  uint16_t place;
  bool is_owned; /* the ghosts of cells and vertices are not listed */
} panta_stored_entry;

typedef struct panta_stored_piece {
  size_t length;     /* in the file */
  panta_index count; /* of this rank's entries */
  panta_stored_entry *entries;
} panta_stored_piece;

typedef struct panta_stored_order {
  size_t length; /* of the whole array */
  int piece_count;
  panta_stored_piece *pieces;
} panta_stored_order;

/* Points and elements are in source order, and vertices in the order of their first point. Cells
 * and boundary faces come as first met when going through the elements in source order, and through
 * each one's faces in the source order of the opposite corner. */
panta_status panta_stored_order_find(const panta_mesh *mesh, panta_record_location location,
                                     panta_pool *pool, panta_stored_order *order,
                                     panta_error *error);

/* A hash of the elements and their present corners, blind to round-off in the positions. */
uint64_t panta_mesh_fingerprint(const panta_mesh *mesh);

/* The one exception: a hash of the solver's own numbering, on all ranks. */
uint64_t panta_numbering_fingerprint(const panta_mesh *mesh);

#endif

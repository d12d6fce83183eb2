/* The mesh in a checkpoint, which lets another run start from its state. Both are collective. */
#ifndef PANTA_OUTPUT_CHECKPOINT_STORED_MESH_H
#define PANTA_OUTPUT_CHECKPOINT_STORED_MESH_H

#include "output/checkpoint/transfer.h"

/* `first_position` is that of the points before any motion. */
panta_status panta_stored_mesh_put(panta_transfer *transfer, const panta_solver *solver,
                                   double *const first_position[3], panta_pool *pool,
                                   panta_archive *archive, panta_error *error);

/* The whole mesh before any motion, on each rank. */
typedef struct panta_stored_mesh {
  panta_mesh mesh;
  panta_index *order[PANTA_AT_CACHE]; /* [location][place in an array]: the entity */
  panta_index length[PANTA_AT_CACHE];
  double *displacement[3]; /* of the points since then; NULL if there is none */
} panta_stored_mesh;

static inline bool panta_has_stored_mesh(panta_archive *archive) {
  return panta_archive_count(archive, "mesh/periods") >= 0;
}

/* Damage is no error here, but leaves the archive failed. Free the mesh in any case. */
panta_status panta_stored_mesh_get(panta_archive *archive, const char *path, panta_pool *pool,
                                   panta_stored_mesh *stored, panta_error *error);

/* One of the checkpoint's arrays, in the mesh's numbering; NULL if it has none of that name. */
double *panta_stored_array(const panta_stored_mesh *stored, panta_archive *archive,
                           panta_record_location location, panta_pool *pool, const char *format,
                           ...) __attribute__((format(printf, 5, 6)));

#endif

/* Moves the solver's records to and from an archive, a piece at a time. All is collective. */
#ifndef PANTA_OUTPUT_CHECKPOINT_TRANSFER_H
#define PANTA_OUTPUT_CHECKPOINT_TRANSFER_H

#include "output/checkpoint/archive.h"
#include "output/checkpoint/order.h"

typedef struct panta_transfer {
  const panta_mesh *mesh;
  panta_stored_order orders[PANTA_AT_CACHE]; /* by location */
  double *piece;
  uint64_t *counts; /* [rank] */
} panta_transfer;

panta_status panta_transfer_prepare(const panta_mesh *mesh, panta_pool *pool,
                                    panta_transfer *transfer, panta_error *error);
/* Makes it ready for records at that location. */
panta_status panta_transfer_admit(panta_transfer *transfer, panta_record_location location,
                                  panta_pool *pool, panta_error *error);

/* A cache is stored as the ranks' arrays end to end, and not at all if they hold only zeros. */
void panta_transfer_put(const panta_transfer *transfer, const panta_record *record,
                        const char *name, panta_archive *archive);

/* Fills ghosts too. A cache that is absent, damaged or of another
 * size becomes zero. */
void panta_transfer_get(const panta_transfer *transfer, const panta_record *record,
                        const char *name, panta_archive *archive);

#endif

/* Finds the few columns that each slice of a planar matrix refers to. */
#ifndef PANTA_FEM_VICINITY_H
#define PANTA_FEM_VICINITY_H

#include "kernels/sparse.h"

/* Fills the pattern's `vicinity` and `pick`. A failure to allocate shows in the pool. */
void panta_list_vicinities(panta_sliced *pattern, panta_pool *pool);

#endif

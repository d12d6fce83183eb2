/* How large a mesh the ranks on this machine can hold. */
#ifndef PANTA_MESH_CAPACITY_H
#define PANTA_MESH_CAPACITY_H

#include "base/error.h"

/* Every slot must fit a panta_index. */
enum { PANTA_MAX_ELEMENTS = 500000000 };

/* The least of the machine's memory, the ranks' limits and their control group's, in bytes. */
double panta_memory_limit(void);

/* Refuses a mesh that cannot be indexed, or whose run cannot fit in memory. While the dimension
 * is not known, pass 0. */
panta_status panta_capacity_check(const char *name, int dim, double elements, panta_error *error);

#endif

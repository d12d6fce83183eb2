/* An allocator for Lua that keeps small blocks for reuse. A state function makes and drops a table
 * at every point of the mesh, and malloc would take a third of its time. */
#ifndef PANTA_CASE_RECYCLER_H
#define PANTA_CASE_RECYCLER_H

#include <stddef.h>
#include <stdint.h>

enum { PANTA_LARGEST_RECYCLED = 128 };

/* A zeroed one is empty and ready. */
typedef struct panta_recycler {
  struct panta_block_header *spare[PANTA_LARGEST_RECYCLED + 1]; /* [bytes]: a list of blocks */
  uint64_t serial;
} panta_recycler;

/* A lua_Alloc. */
void *panta_recycle(void *recycler, void *block, size_t old_bytes, size_t bytes);
void panta_recycler_free(panta_recycler *recycler);

/* Larger for a block that was allocated later. Unlike addresses, this order repeats itself. */
uint64_t panta_block_serial(const void *block);

#endif

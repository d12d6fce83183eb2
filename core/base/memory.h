/* A pool owns allocations that end together. A zeroed pool is empty and ready. */
#ifndef PANTA_BASE_MEMORY_H
#define PANTA_BASE_MEMORY_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef int32_t panta_index;

/* Kernels work on whole groups of entries, and on batches of up to PANTA_PADDING elements. Every
 * array ends in that many spare entries, so no loop needs a guard: a spare index is 0, which names
 * an entity that exists, and what is computed from it is never used. */
enum { PANTA_GROUP = 8, PANTA_PADDING = 32 };

/* Values that are gathered together lie in packs of so many. A place counts doubles, in an array
 * that is small enough to stay in cache. */
enum { PANTA_PACK = 4 };
typedef uint16_t panta_local;

typedef struct panta_pool {
  struct panta_allocation *newest;
  size_t allocated;      /* bytes, so far */
  char *room, *room_end; /* what is left of the newest arena */
  int stagger;
  bool exhausted;
} panta_pool;

/* Zeroed, aligned to a cache line and padded by PANTA_PADDING entries. On failure it returns NULL
 * and marks the pool, so one panta_pool_check() serves a run of allocations. */
void *panta_pool_array(panta_pool *pool, size_t count, size_t size);
#define PANTA_ARRAY(pool, type, count) ((type *)panta_pool_array(pool, count, sizeof(type)))

/* The same for an array that many runs never write. Until then it takes no memory. */
void *panta_pool_reserve(panta_pool *pool, size_t count, size_t size);

char *panta_pool_format(panta_pool *pool, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Frees one array ahead of the rest; NULL is allowed. */
void panta_pool_drop(panta_pool *pool, void *array);
void panta_pool_free(panta_pool *pool);

/* Gives the system the memory of values that are no longer needed. They stay writable, and each
 * reads as it was or as zero. */
void panta_memory_forget(double *values, size_t count);

static inline panta_status panta_pool_check(const panta_pool *pool, const char *purpose,
                                            panta_error *error) {
  PANTA_REQUIRE(!pool->exhausted, error, PANTA_BAD_INPUT,
                "out of memory for %s; use a smaller mesh", purpose);
  return PANTA_OK;
}

static inline panta_index panta_whole_groups(panta_index count) {
  return (count + PANTA_GROUP - 1) / PANTA_GROUP * PANTA_GROUP;
}

#endif

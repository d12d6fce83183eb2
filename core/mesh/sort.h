/* A stable radix sort of indices by integer keys. */
#ifndef PANTA_MESH_SORT_H
#define PANTA_MESH_SORT_H

#include "base/memory.h"

typedef struct panta_keyed {
  uint64_t key;
  panta_index index;
} panta_keyed;

panta_status panta_sort_keyed(panta_keyed *items, size_t count, panta_error *error);

/* The position of the first sorted item whose key is at least `key`, or `count`. */
size_t panta_search_keyed(const panta_keyed *items, size_t count, uint64_t key);

#endif

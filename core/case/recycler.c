#include "case/recycler.h"

#include <stdlib.h>

typedef struct panta_block_header {
  _Alignas(max_align_t) uint64_t serial;
  struct panta_block_header *next_spare;
} header;

static header *take_first(header **list) {
  header *first = *list;
  *list = first->next_spare;
  return first;
}

void *panta_recycle(void *recycler, void *block, size_t old_bytes, size_t bytes) {
  panta_recycler *self = recycler;
  header *head = block ? (header *)block - 1 : NULL;
  if (bytes > 0) {
    head = !head && bytes <= PANTA_LARGEST_RECYCLED && self->spare[bytes]
               ? take_first(&self->spare[bytes])
               : realloc(head, sizeof *head + bytes);
    if (head)
      head->serial = ++self->serial;
    return head ? head + 1 : NULL;
  }
  if (head && old_bytes <= PANTA_LARGEST_RECYCLED) {
    head->next_spare = self->spare[old_bytes];
    self->spare[old_bytes] = head;
  } else {
    free(head);
  }
  return NULL;
}

void panta_recycler_free(panta_recycler *recycler) {
  for (size_t bytes = 0; bytes <= PANTA_LARGEST_RECYCLED; bytes++)
    while (recycler->spare[bytes])
      free(take_first(&recycler->spare[bytes]));
}

uint64_t panta_block_serial(const void *block) {
  return ((const header *)block - 1)->serial;
}

#include "case/recycler.h"

#include <stdbool.h>
#include <stdlib.h>

static bool is_recycled(size_t bytes) {
  return bytes >= sizeof(void *) && bytes <= PANTA_LARGEST_RECYCLED;
}

static void *take_first(void **list) {
  void *block = *list;
  *list = *(void **)block;
  return block;
}

void *panta_recycle(void *recycler, void *block, size_t old_bytes, size_t bytes) {
  void **spare = ((panta_recycler *)recycler)->spare;
  if (bytes > 0)
    return !block && is_recycled(bytes) && spare[bytes] ? take_first(&spare[bytes])
                                                        : realloc(block, bytes);
  if (block && is_recycled(old_bytes)) {
    *(void **)block = spare[old_bytes];
    spare[old_bytes] = block;
  } else {
    free(block);
  }
  return NULL;
}

void panta_recycler_free(panta_recycler *recycler) {
  for (size_t bytes = 0; bytes <= PANTA_LARGEST_RECYCLED; bytes++)
    while (recycler->spare[bytes])
      free(take_first(&recycler->spare[bytes]));
}

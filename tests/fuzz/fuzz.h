/* What the libFuzzer targets share. */
#ifndef PANTA_TESTS_FUZZ_H
#define PANTA_TESTS_FUZZ_H

#include "base/text.h"

#include <sanitizer/asan_interface.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void fuzz_require(bool condition) {
  if (!condition)
    abort();
}

/* The linker sends the readers' allocations here, so that the sanitizer sees an access to the
 * padding of a pool's array. */
void *__real_panta_pool_array(panta_pool *pool, size_t count, size_t size);
void *__wrap_panta_pool_array(panta_pool *pool, size_t count, size_t size) {
  char *array = __real_panta_pool_array(pool, count, size);
  if (array)
    ASAN_POISON_MEMORY_REGION(array + count * size, PANTA_GROUP * size);
  return array;
}

static inline panta_text fuzz_copy(const uint8_t *data, size_t size) {
  char *copy = calloc(size + 1, 1);
  if (!copy)
    abort();
  return (panta_text){memcpy(copy, data, size), size};
}

#endif

/* What the libFuzzer targets share. */
#ifndef PANTA_TESTS_FUZZ_H
#define PANTA_TESTS_FUZZ_H

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void fuzz_require(bool condition) {
  if (!condition)
    abort();
}

/* Outside a pool, whose padding would hide a read past the end from the sanitizer. */
static inline panta_text fuzz_copy(const uint8_t *data, size_t size) {
  char *copy = calloc(size + 1, 1);
  if (!copy)
    abort();
  return (panta_text){memcpy(copy, data, size), size};
}

#endif

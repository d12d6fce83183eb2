#include "base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { CACHE_LINE = 64, STAGGER_LINES = 61, LARGE_BYTES = 1 << 16, MAPPED_BYTES = 1 << 19 };

struct panta_allocation {
  struct panta_allocation *older;
  void *array;
  size_t mapped; /* its length if it is a mapping of its own, else 0 */
};

/* A mapping costs no memory until it is written, and goes back to the system when it is freed. */
static struct panta_allocation *allocate(size_t bytes) {
#ifndef __SANITIZE_ADDRESS__
  if (bytes >= MAPPED_BYTES) {
    struct panta_allocation *block =
        mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED)
      return NULL;
    block->mapped = bytes;
#ifdef MADV_HUGEPAGE
    madvise(block, bytes, MADV_HUGEPAGE);
#endif
    return block;
  }
#endif
  return calloc(1, bytes);
}

static void release(struct panta_allocation *block) {
  if (block->mapped)
    munmap(block, block->mapped);
  else
    free(block);
}

void *panta_pool_array(panta_pool *pool, size_t count, size_t size) {
  if (size != 0 && count > SIZE_MAX / 4 / size) {
    pool->exhausted = true;
    return NULL;
  }
  const size_t bytes = (count + PANTA_GROUP) * size;
  /* Large arrays start at different places in their pages, or they would share cache sets. */
  size_t stagger = 0;
  if (bytes >= LARGE_BYTES && pool->newest)
    stagger = ((uintptr_t)pool->newest->array / CACHE_LINE % 64 + 3) % STAGGER_LINES * CACHE_LINE;

  struct panta_allocation *block = allocate(sizeof *block + CACHE_LINE + stagger + bytes);
  if (!block) {
    pool->exhausted = true;
    return NULL;
  }
  char *start = (char *)(block + 1);
  block->array = start + (CACHE_LINE - (uintptr_t)start % CACHE_LINE) % CACHE_LINE + stagger;
  block->older = pool->newest;
  pool->newest = block;
  return block->array;
}

char *panta_pool_format(panta_pool *pool, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int length = vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  char *text = PANTA_ARRAY(pool, char, (size_t)length + 1);
  if (text) {
    va_start(arguments, format);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
  }
  return text;
}

void panta_pool_drop(panta_pool *pool, void *array) {
  for (struct panta_allocation **link = &pool->newest; array && *link; link = &(*link)->older)
    if ((*link)->array == array) {
      struct panta_allocation *block = *link;
      *link = block->older;
      release(block);
      return;
    }
}

void panta_memory_forget(double *values, size_t count) {
  const size_t page = (size_t)sysconf(_SC_PAGESIZE), bytes = count * sizeof *values;
  const size_t lead = (page - (uintptr_t)values % page) % page;
  if (bytes >= MAPPED_BYTES)
    madvise((char *)values + lead, (bytes - lead) / page * page, MADV_DONTNEED);
}

void panta_pool_free(panta_pool *pool) {
  /* The pool may itself lie in one of its arrays. */
  struct panta_allocation *block = pool->newest;
  *pool = (panta_pool){0};
  while (block) {
    struct panta_allocation *older = block->older;
    release(block);
    block = older;
  }
}

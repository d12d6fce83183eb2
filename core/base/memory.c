#include "base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
  CACHE_LINE = 64,
  STAGGER_PERIOD = 4096,
  STAGGER_LINES = 61,
  LARGE_BYTES = 1 << 16,
  MAPPED_BYTES = 1 << 19
};

/* Huge pages are far quicker to touch for the first time, and spare the TLB. Arrays too small to
 * fill them share an arena, once their pool has grown to the size of one page. */
enum { HUGE_PAGE = 2 << 20, ARENA_BYTES = 16 * HUGE_PAGE, MOST_ARENA_BYTES = 2 * HUGE_PAGE };

/* The sanitizer guards only what comes from malloc. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
enum { IS_SANITIZED = true };
#else
#define ASAN_POISON_MEMORY_REGION(start, bytes) ((void)(start), (void)(bytes))
enum { IS_SANITIZED = false };
#endif

typedef enum allocation_kind { ON_HEAP, MAPPED, IN_ARENA } allocation_kind;

struct panta_allocation {
  struct panta_allocation *older;
  void *array;
  size_t bytes;
  allocation_kind kind;
};

/* A mapping costs no memory until it is written, and goes back to the system when it is freed. */
static struct panta_allocation *map(size_t bytes, bool is_reserve) {
  const size_t page = (size_t)sysconf(_SC_PAGESIZE);
  bytes = (bytes + page - 1) / page * page;
  char *start =
      mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED)
    return NULL;
  const size_t lead = (HUGE_PAGE - (uintptr_t)start % HUGE_PAGE) % HUGE_PAGE;
  if (lead > 0)
    munmap(start, lead);
  munmap(start + lead + bytes, HUGE_PAGE - lead);
  struct panta_allocation *block = (void *)(start + lead);
#ifdef MADV_HUGEPAGE
  /* The header must not bring in a whole huge page of a reserve. */
  const size_t skipped = is_reserve ? page : 0;
  madvise((char *)block + skipped, bytes - skipped, MADV_HUGEPAGE);
#endif
  *block = (struct panta_allocation){.bytes = bytes, .kind = MAPPED};
  return block;
}

static struct panta_allocation *take_from_arena(panta_pool *pool, size_t bytes) {
  bytes = (bytes + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
  if (!pool->room || bytes > (size_t)(pool->room_end - pool->room)) {
    struct panta_allocation *arena = map(ARENA_BYTES, false);
    if (!arena)
      return NULL;
    arena->older = pool->newest;
    pool->newest = arena;
    pool->room = (char *)arena + CACHE_LINE;
    pool->room_end = (char *)arena + ARENA_BYTES;
  }
  struct panta_allocation *block = (void *)pool->room;
  pool->room += bytes;
  *block = (struct panta_allocation){.bytes = bytes, .kind = IN_ARENA};
  return block;
}

static struct panta_allocation *allocate(panta_pool *pool, size_t bytes, bool is_reserve) {
  pool->allocated += bytes;
  if (IS_SANITIZED)
    return calloc(1, bytes);
  const bool shares = !is_reserve && bytes <= MOST_ARENA_BYTES && pool->allocated >= HUGE_PAGE;
  return shares                  ? take_from_arena(pool, bytes)
         : bytes >= MAPPED_BYTES ? map(bytes, is_reserve)
                                 : calloc(1, bytes);
}

/* An arena is older than its arrays, so it is released after them. */
static void release(struct panta_allocation *block) {
  if (block->kind == MAPPED)
    munmap(block, block->bytes);
  else if (block->kind == ON_HEAP)
    free(block);
}

/* Where in its page a large array starts. Arrays that all started alike would share cache sets. */
static size_t next_stagger(panta_pool *pool) {
  pool->stagger = (pool->stagger + 3) % STAGGER_LINES;
  return (size_t)pool->stagger * CACHE_LINE;
}

static void *add_array(panta_pool *pool, size_t count, size_t size, bool is_reserve) {
  if (size != 0 && count > SIZE_MAX / 4 / size) {
    pool->exhausted = true;
    return NULL;
  }
  const size_t bytes = (count + PANTA_PADDING) * size;
  const size_t slack = bytes >= LARGE_BYTES ? STAGGER_PERIOD : CACHE_LINE;
  struct panta_allocation *block = allocate(pool, sizeof *block + slack + bytes, is_reserve);
  if (!block) {
    pool->exhausted = true;
    return NULL;
  }
  char *start = (char *)(block + 1);
  const size_t wanted = bytes >= LARGE_BYTES ? next_stagger(pool) : 0;
  block->array = start + (wanted - (uintptr_t)start) % slack;
  const size_t lead = (size_t)((char *)block->array - start);
  ASAN_POISON_MEMORY_REGION(start, lead);
  ASAN_POISON_MEMORY_REGION(start + lead + bytes, slack - lead);
  block->older = pool->newest;
  pool->newest = block;
  return block->array;
}

void *panta_pool_array(panta_pool *pool, size_t count, size_t size) {
  return add_array(pool, count, size, false);
}

void *panta_pool_reserve(panta_pool *pool, size_t count, size_t size) {
  return add_array(pool, count, size, true);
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
      if (block->kind == IN_ARENA)
        panta_memory_forget(array, (block->bytes - (size_t)((char *)array - (char *)block)) /
                                       sizeof(double));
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

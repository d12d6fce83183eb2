/* An HDF5 file of named arrays, each with a checksum. The only place that knows HDF5. */
#ifndef PANTA_OUTPUT_ARCHIVE_H
#define PANTA_OUTPUT_ARCHIVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* After the first failure, calls do nothing; look at `failed` when it matters. */
typedef struct panta_archive {
  int64_t file;
  bool failed;
  int cause; /* errno at that failure */
} panta_archive;

typedef enum panta_item { PANTA_ITEM_REAL, PANTA_ITEM_WHOLE, PANTA_ITEM_LETTER } panta_item;

panta_archive panta_archive_create(const char *path);
panta_archive panta_archive_open(const char *path);
void panta_archive_close(panta_archive *archive);

/* `name` is "array" or "group/array"; the items are double, uint64_t or char. */
void panta_archive_put(panta_archive *archive, const char *name, panta_item item, size_t count,
                       const void *values);
/* The number of items; -1 if there is no such array. */
int64_t panta_archive_count(panta_archive *archive, const char *name);
/* Fails unless the array has `count` items and the right checksum. */
void panta_archive_get(panta_archive *archive, const char *name, panta_item item, size_t count,
                       void *values);

#endif

/* An HDF5 file of named arrays, each with a checksum. The only place that knows HDF5. All
 * calls are collective: the root writes its own values, and gives every rank what it reads. */
#ifndef PANTA_OUTPUT_CHECKPOINT_ARCHIVE_H
#define PANTA_OUTPUT_CHECKPOINT_ARCHIVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum panta_item { PANTA_ITEM_REAL, PANTA_ITEM_WHOLE, PANTA_ITEM_LETTER } panta_item;

/* After the first failure, calls do nothing; look at `failed` when it matters. All ranks
 * learn of a failure to read at once, and of one to write when they close the file. */
typedef struct panta_archive {
  int64_t file;
  bool failed;
  int cause; /* errno at that failure */
  struct {
    int64_t id;
    panta_item item;
    size_t done;
    uint32_t checksum;
  } array; /* that is going through in pieces */
} panta_archive;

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

/* The same in consecutive pieces. Only the end tells whether those that were read are sound. */
void panta_archive_begin_put(panta_archive *archive, const char *name, panta_item item,
                             size_t count);
void panta_archive_put_piece(panta_archive *archive, size_t count, const void *values);
void panta_archive_end_put(panta_archive *archive);
void panta_archive_begin_get(panta_archive *archive, const char *name, panta_item item,
                             size_t count);
void panta_archive_get_piece(panta_archive *archive, size_t count, void *values);
void panta_archive_end_get(panta_archive *archive);

#endif

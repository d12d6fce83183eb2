/* Whole files, as editors and spreadsheets save them. */
#ifndef PANTA_BASE_TEXT_H
#define PANTA_BASE_TEXT_H

#include "base/error.h"
#include "base/memory.h"

/* `data` belongs to the pool that was passed in, and has a NUL after its `size` bytes. */
typedef struct panta_text {
  char *data;
  size_t size;
} panta_text;

/* Reads a file and decodes it. Every error names the file. */
panta_status panta_text_read(const char *path, panta_pool *pool, panta_text *text,
                             panta_error *error);

/* Reads a file's bytes as they are. */
panta_status panta_text_read_bytes(const char *path, panta_pool *pool, panta_text *text,
                                   panta_error *error);

/* Turns UTF-16 into UTF-8, drops a byte-order mark, and ends every line with a plain "\n". Bytes
 * that are not text are an error. */
panta_status panta_text_decode(const char *path, panta_pool *pool, panta_text *text,
                               panta_error *error);

/* A copy of a name that is valid UTF-8: bytes that are not are taken as Latin-1. NULL if memory is
 * short. */
char *panta_text_as_utf8(panta_pool *pool, const char *bytes, size_t size);

#endif

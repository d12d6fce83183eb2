/* Reads numbers and lines from a mesh file. The first failure is kept, with its place in the file;
 * after it every read gives zero, so a caller checks `failed` once a record. */
#ifndef PANTA_MESH_READ_SCANNER_H
#define PANTA_MESH_READ_SCANNER_H

#include "base/text.h"

typedef struct panta_scanner {
  const char *path;
  const char *start, *at, *end; /* *end is NUL */
  int64_t line;
  bool binary, swapped; /* the file has binary parts; they have the other byte order */
  bool failed;
  panta_error *error;
} panta_scanner;

typedef struct panta_span {
  const char *start;
  int length;
} panta_span;

void panta_scan_fail(panta_scanner *in, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Skips blanks and line ends; false at the end of the file or after a failure. */
bool panta_scan_more(panta_scanner *in);

/* `what` names the number in messages, such as "a node number". */
int64_t panta_scan_integer(panta_scanner *in, const char *what);
double panta_scan_real(panta_scanner *in, const char *what); /* correctly rounded */
int64_t panta_scan_binary_integer(panta_scanner *in, int bytes, const char *what);
double panta_scan_binary_real(panta_scanner *in, const char *what);

/* The rest of the line without its outer blanks. Moves to the start of the next line. */
panta_span panta_scan_line(panta_scanner *in);
bool panta_scan_at_line_end(panta_scanner *in);

/* Returns a count from a header, unless the rest of the file is too short for so many items. */
int64_t panta_scan_check_count(panta_scanner *in, int64_t count, int least_bytes,
                               const char *items);

panta_span panta_span_trim(panta_span span);
bool panta_span_is(panta_span span, const char *word);

#endif

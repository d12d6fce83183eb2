/* A table of numbers under a header row. Lines that start with '#' are comments. Fields may be
 * quoted, and are separated by commas, semicolons, tabs or blanks; decimal commas are understood.
 * Columns of words are left out.
 */
#ifndef PANTA_BASE_CSV_H
#define PANTA_BASE_CSV_H

#include "base/text.h"

typedef struct panta_csv {
  int columns;
  panta_index rows;   /* at least one */
  const char **names; /* [column], all different */
  double **values;    /* [column][row]; finite, or NaN where the field is empty or says "nan" */
  panta_index *lines; /* [row]: its line in the file, for messages */
  panta_pool pool;
} panta_csv;

/* On failure the table is left empty, and the error names the file and the line. */
panta_status panta_csv_read(const char *path, panta_csv *csv, panta_error *error);

/* The same for decoded text, which it overwrites. */
panta_status panta_csv_parse(const char *path, panta_text text, panta_csv *csv, panta_error *error);

/* The values of the column with this name, or NULL. */
const double *panta_csv_column(const panta_csv *csv, const char *name);

void panta_csv_free(panta_csv *csv);

#endif

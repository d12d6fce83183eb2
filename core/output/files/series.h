/* CSV files: rows of numbers, and tables that grow by a row a step. */
#ifndef PANTA_OUTPUT_FILES_SERIES_H
#define PANTA_OUTPUT_FILES_SERIES_H

#include "output/files/folder.h"

/* Puts a comma and "OWNER.QUANTITY", in quotes if the owner's name needs them. */
void panta_csv_put_column(FILE *stream, const char *owner, const char *quantity);
void panta_csv_put_row(FILE *stream, size_t count, const double *values);

/* A table whose first column is the time. */
typedef struct panta_series {
  const char *name;
  size_t columns;     /* 0 if the case does not ask for the table */
  const char *header; /* with its line end */
  double *row;        /* the next one to append */
  FILE *stream;
  panta_path path;
} panta_series;

/* Fails if the folder holds this table with other columns. Changes nothing. */
panta_status panta_series_check(const panta_series *series, const panta_folder *folder,
                                panta_error *error);
/* Keeps the whole rows up to `time` that the file already has. */
panta_status panta_series_open(panta_series *series, panta_folder *folder, double time,
                               panta_error *error);
panta_status panta_series_append(panta_series *series, panta_error *error);
/* With `to_disk`, the rows then outlast a power cut, and not just the process. */
panta_status panta_series_flush(panta_series *series, bool to_disk, panta_error *error);
void panta_series_close(panta_series *series);

/* The time of the first row of a table's file; NaN without one. */
double panta_series_first_time(const char *path);

/* Reads back the first `columns` of each row. */
typedef void panta_row_visitor(void *context, const double *row);
void panta_series_visit(const panta_series *series, int columns, panta_row_visitor *visit,
                        void *context);

/* Reads back the first `columns` of about `most_rows` evenly spread rows, the last among them, as
 * values[row * columns + column]. `total_rows` is about how many the file has. */
int panta_series_read(const panta_series *series, int64_t total_rows, int most_rows, int columns,
                      panta_pool *pool, double **values);

#endif

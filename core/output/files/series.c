#include "output/files/series.h"

#include "base/log.h"
#include "output/files/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void panta_csv_put_column(FILE *stream, const char *owner, const char *quantity) {
  const char *quote = strpbrk(owner, ",;\"\t\r\n") || owner[0] == ' ' ? "\"" : "";
  fprintf(stream, ",%s", quote);
  for (; *owner; owner++) {
    if (*owner == '"')
      fputc('"', stream);
    fputc(*owner, stream);
  }
  fprintf(stream, ".%s%s", quantity, quote);
}

void panta_csv_put_row(FILE *stream, size_t count, const double *values) {
  char text[1 << 14], *end = text;
  for (size_t n = 0; n < count; n++) {
    end = panta_number_format(end, values[n]);
    *end++ = n + 1 < count ? ',' : '\n';
    if (n + 1 == count || text + sizeof text - end < PANTA_NUMBER_SIZE) {
      fwrite(text, 1, (size_t)(end - text), stream);
      end = text;
    }
  }
}

/* How many bytes at the start of the stream agree with the header; -1 if one differs. */
static long match_header(FILE *stream, const char *header) {
  long length = 0;
  for (int letter; header[length] && (letter = fgetc(stream)) != EOF; length++)
    if (letter != (unsigned char)header[length])
      return -1;
  return length;
}

panta_status panta_series_check(const panta_series *series, const panta_folder *folder,
                                panta_error *error) {
  const panta_path path = panta_folder_path(folder, series->name);
  FILE *stream = series->columns ? fopen(path.text, "re") : NULL;
  if (!stream)
    return PANTA_OK;
  const bool agrees = match_header(stream, series->header) >= 0;
  fclose(stream);
  PANTA_REQUIRE(agrees, error, PANTA_BAD_INPUT,
                "%s has other columns than this case writes; move it away, and the restart begins "
                "a new one",
                path.text);
  return PANTA_OK;
}

/* The length of the header and of the whole rows up to `time`; 0 without a whole header. */
static off_t length_until(FILE *stream, const char *header, double time) {
  off_t length = match_header(stream, header);
  if (length != (off_t)strlen(header))
    return 0;
  char *line = NULL;
  size_t room = 0;
  for (ssize_t size; (size = getline(&line, &room, stream)) > 0; length += size) {
    char *end = NULL;
    if (line[size - 1] != '\n' || !(strtod(line, &end) <= time) || *end != ',')
      break;
  }
  free(line);
  return length;
}

panta_status panta_series_open(panta_series *series, panta_folder *folder, double time,
                               panta_error *error) {
  if (!series->columns)
    return PANTA_OK;
  PANTA_TRY(panta_folder_claim(folder, series->name, error));
  series->path = panta_folder_path(folder, series->name);
  series->stream = fopen(series->path.text, "a+e");
  if (!series->stream)
    return panta_cannot_write(series->path.text, error);
  rewind(series->stream);
  const off_t length = length_until(series->stream, series->header, time);
  if (ftruncate(fileno(series->stream), length) != 0 || fseeko(series->stream, 0, SEEK_END) != 0)
    return panta_cannot_write(series->path.text, error);
  if (length == 0 && time > 0)
    panta_warning("%s has no earlier rows; it begins after t = %g", series->path.text, time);
  if (length == 0)
    fputs(series->header, series->stream);
  return panta_series_flush(series, false, error);
}

panta_status panta_series_append(panta_series *series, panta_error *error) {
  if (!series->stream)
    return PANTA_OK;
  panta_csv_put_row(series->stream, series->columns, series->row);
  return panta_series_flush(series, false, error);
}

panta_status panta_series_flush(panta_series *series, bool to_disk, panta_error *error) {
  FILE *stream = series->stream;
  if (stream && (fflush(stream) != 0 || ferror(stream) || (to_disk && fsync(fileno(stream)) != 0)))
    return panta_cannot_write(series->path.text, error);
  return PANTA_OK;
}

void panta_series_close(panta_series *series) {
  if (series->stream)
    fclose(series->stream);
  series->stream = NULL;
}

static void parse_row(const char *line, int columns, double *row) {
  for (int k = 0; k < columns; k++) {
    char *end = NULL;
    row[k] = strtod(line, &end);
    line = *end == ',' ? end + 1 : end;
  }
}

double panta_series_first_time(const char *path) {
  FILE *stream = fopen(path, "re");
  if (!stream)
    return NAN;
  bool is_quoted = false;
  for (int letter; (letter = fgetc(stream)) != EOF && (letter != '\n' || is_quoted);)
    is_quoted ^= letter == '"';
  char text[PANTA_NUMBER_SIZE];
  const double time = fgets(text, sizeof text, stream) ? strtod(text, NULL) : NAN;
  fclose(stream);
  return time;
}

/* Every stride-th row, and the last. */
static void visit_rows(const panta_series *series, int columns, int64_t stride,
                       panta_row_visitor *visit, void *context) {
  double *row = malloc((size_t)columns * sizeof *row);
  FILE *stream = row && series->stream ? fopen(series->path.text, "re") : NULL;
  char *line = NULL;
  size_t room = 0;
  if (stream)
    match_header(stream, series->header);
  for (int64_t n = 0; stream && getline(&line, &room, stream) > 0; n++)
    if (ungetc(fgetc(stream), stream) == EOF || n % stride == 0) {
      parse_row(line, columns, row);
      visit(context, row);
    }
  free(line);
  free(row);
  if (stream)
    fclose(stream);
}

void panta_series_visit(const panta_series *series, int columns, panta_row_visitor *visit,
                        void *context) {
  visit_rows(series, columns, 1, visit, context);
}

typedef struct kept_rows {
  int count, most, columns;
  double *values;
} kept_rows;

static void keep_row(void *context, const double *row) {
  kept_rows *kept = context;
  if (kept->count < kept->most)
    memcpy(kept->values + (size_t)kept->count++ * kept->columns, row, kept->columns * sizeof *row);
}

int panta_series_read(const panta_series *series, int64_t total_rows, int most_rows, int columns,
                      panta_pool *pool, double **values) {
  *values = PANTA_ARRAY(pool, double, (size_t)(most_rows + 2) * columns);
  kept_rows kept = {0, most_rows + 2, columns, *values};
  if (*values)
    visit_rows(series, columns, total_rows / most_rows + 1, keep_row, &kept);
  return kept.count;
}

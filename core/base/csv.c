#include "base/csv.h"

#include "base/log.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_COLUMNS = 4096 };

typedef enum column_content { ONLY_GAPS, NUMBERS, WORDS } column_content;

typedef struct csv_parser {
  const char *path;
  char *rest;
  panta_index line, header_line;
  char separator;    /* ' ' stands for any run of blanks */
  char decimal_mark; /* the first that the file uses, or 0 */
  char **fields;
  int field_count;
  column_content *content;
  panta_error *error;
} csv_parser;

#define REFUSE(parser, format, ...)                                                                \
  PANTA_FAIL((parser)->error, PANTA_BAD_INPUT, "%s:%d: " format, (parser)->path, (parser)->line,   \
             __VA_ARGS__)

static char *skip_blanks(char *at, char separator) {
  return at + strspn(at, separator == '\t' ? " " : " \t");
}

static bool is_comment(const char *start) {
  static const char *const failed_formulas[] = {"#N/A",  "#DIV/0!", "#VALUE!",
                                                "#REF!", "#NUM!",   "#NAME?"};
  start += *start == '"';
  for (size_t i = 0; i < sizeof failed_formulas / sizeof *failed_formulas; i++)
    if (strncmp(start, failed_formulas[i], strlen(failed_formulas[i])) == 0)
      return false;
  return *start == '#';
}

/* The next line with content, or NULL. A spreadsheet quotes comments, and fills empty rows with
 * separators. `comment` is left at the text of the last comment passed. */
static char *next_row(csv_parser *parser, char **comment) {
  while (*parser->rest) {
    char *line = parser->rest, *end = line + strcspn(line, "\n");
    parser->rest = end + (*end != '\0');
    *end = '\0';
    parser->line++;
    char *start = skip_blanks(line, ' ');
    if (is_comment(start))
      *comment = strchr(start, '#') + 1;
    else if (start[strspn(start, " \t,;")] != '\0')
      return line;
  }
  return NULL;
}

static bool has_unquoted(const char *line, const char *wanted) {
  bool quoted = false;
  for (; *line; line++) {
    quoted ^= *line == '"';
    if (!quoted && strncmp(line, wanted, strlen(wanted)) == 0)
      return true;
  }
  return false;
}

static char find_separator(const char *header) {
  if (has_unquoted(header, ";"))
    return ';';
  if (has_unquoted(header, "\t") && !has_unquoted(header, ",\t"))
    return '\t';
  return has_unquoted(header, ",") ? ',' : ' ';
}

/* Unquotes the field at `start` in place, and returns the start of the next one or NULL. */
static char *cut_field(char *start, char separator, bool *open_quote) {
  char *in = start, *out = start;
  for (; *in; in++) {
    if (!*open_quote && (*in == separator || (separator == ' ' && *in == '\t')))
      break;
    if (*in != '"')
      *out++ = *in;
    else if (*open_quote && in[1] == '"')
      *out++ = *in++;
    else
      *open_quote = !*open_quote;
  }
  char *next = *in ? in + 1 : NULL;
  while (out > start && (out[-1] == ' ' || out[-1] == '\t'))
    out--;
  *out = '\0';
  return next;
}

static panta_status split_row(csv_parser *parser, char *line) {
  bool open_quote = false;
  for (parser->field_count = 0; line;) {
    if (parser->field_count == MOST_COLUMNS)
      return REFUSE(parser, "the row has more than %d fields; keep only those needed",
                    MOST_COLUMNS);
    char *field = skip_blanks(line, parser->separator);
    if (parser->separator == ' ' && *field == '\0')
      break;
    line = cut_field(field, parser->separator, &open_quote);
    parser->fields[parser->field_count++] = skip_blanks(field, ' ');
  }
  if (open_quote)
    return REFUSE(parser, "the quote in field %d is not closed on its line", parser->field_count);
  return PANTA_OK;
}

static void drop_empty_tail(csv_parser *parser, int kept) {
  while (parser->field_count > kept && *parser->fields[parser->field_count - 1] == '\0')
    parser->field_count--;
}

/* A letter must follow a digit or a mark: "d1" and "e1" are names. */
static bool holds_only_numbers(const char *line) {
  for (const char *letter = line; (letter = strpbrk(letter, "eEdD")); letter++)
    if (letter == line || !strchr("0123456789.", letter[-1]))
      return false;
  return line[strspn(line, "0123456789+-.,;eEdD\" \t")] == '\0' && strpbrk(line, "0123456789");
}

static panta_status read_header(csv_parser *parser, char *line, panta_csv *csv) {
  if (!parser->separator)
    parser->separator = find_separator(line);
  PANTA_TRY(split_row(parser, line));
  drop_empty_tail(parser, 0);
  if (parser->field_count == 0)
    return REFUSE(parser, "the header row is empty; name the columns, as in %s", "x,rho,p");
  csv->columns = parser->field_count;
  parser->header_line = parser->line;
  parser->content = PANTA_ARRAY(&csv->pool, column_content, csv->columns);
  csv->names = PANTA_ARRAY(&csv->pool, const char *, csv->columns);
  PANTA_TRY(panta_pool_check(&csv->pool, parser->path, parser->error));
  for (int column = 0; column < csv->columns; column++) {
    const char *name = parser->fields[column];
    csv->names[column] = *name ? panta_text_as_utf8(&csv->pool, name, strlen(name))
                               : panta_pool_format(&csv->pool, "column %d", column + 1);
    PANTA_TRY(panta_pool_check(&csv->pool, parser->path, parser->error));
    for (int other = 0; other < column; other++)
      if (strcmp(csv->names[other], csv->names[column]) == 0)
        return REFUSE(parser, "two columns are named \"%.60s\"; rename one", name);
  }
  return PANTA_OK;
}

static panta_status read_number(csv_parser *parser, char *field, const char *name, double *value) {
  if (strncmp(field, "\u2212", 3) == 0) {
    field += 2;
    *field = '-';
  }
  char *mark = strpbrk(field, ".,"), *end = NULL;
  const char *used = mark && *mark == ',' ? "," : ".";
  if (mark)
    *mark = '.';
  char *exponent = strpbrk(field, "dD"); /* as Fortran writes it */
  const char *letter = exponent && *exponent == 'd' ? "d" : "D";
  if (exponent)
    *exponent = 'e';
  if (field[strspn(field, "0123456789+-.eE")] == '\0')
    *value = strtod(field, &end);
  if (exponent)
    *exponent = *letter;
  if (mark)
    *mark = *used;
  if (!end || *end != '\0' || !isfinite(*value))
    return REFUSE(parser, "\"%.60s\" in column \"%.60s\" is not a finite number", field, name);
  if (mark && parser->decimal_mark && parser->decimal_mark != *used)
    return REFUSE(parser,
                  "\"%.60s\" has another decimal mark than the numbers before it; use one mark, "
                  "and none between thousands",
                  field);
  if (mark)
    parser->decimal_mark = *used;
  return PANTA_OK;
}

static bool is_gap(const char *field) {
  static const char *const gaps[] = {"", "nan", "-nan", "na", "n/a", "#n/a"};
  for (size_t i = 0; i < sizeof gaps / sizeof *gaps; i++)
    if (strcasecmp(field, gaps[i]) == 0)
      return true;
  return false;
}

/* A column that starts with a word holds remarks, and must not go on with numbers. */
static panta_status read_field(csv_parser *parser, int column, panta_csv *csv) {
  char *field = parser->fields[column];
  column_content *content = &parser->content[column];
  double *value = &csv->values[column][csv->rows];
  *value = NAN;
  if (is_gap(field))
    return PANTA_OK;
  if (*content == ONLY_GAPS)
    *content = isalpha((unsigned char)*field) ? WORDS : NUMBERS;
  const panta_status status = read_number(parser, field, csv->names[column], value);
  if (*content == NUMBERS)
    return status;
  if (status == PANTA_OK)
    return REFUSE(
        parser,
        "column \"%.60s\" has words above this number; remove them, or start their line with #",
        csv->names[column]);
  return PANTA_OK;
}

static panta_status drop_word_columns(const csv_parser *parser, panta_csv *csv) {
  int kept = 0;
  for (int column = 0; column < csv->columns; column++)
    if (parser->content[column] == WORDS) {
      panta_notice("%s: column \"%s\" holds words, and is left out", parser->path,
                   csv->names[column]);
    } else {
      csv->names[kept] = csv->names[column];
      csv->values[kept++] = csv->values[column];
    }
  csv->columns = kept;
  PANTA_REQUIRE(kept > 0, parser->error, PANTA_BAD_INPUT, "%s has no column of numbers",
                parser->path);
  return PANTA_OK;
}

static const char *cure_for_field_count(const csv_parser *parser, const panta_csv *csv) {
  if (csv->rows == 0 && (csv->columns == 1 || parser->separator == ' '))
    return "; if that is a title, start it with #";
  if (parser->separator == ',' && parser->field_count > csv->columns)
    return "; with decimal commas, separate the fields by semicolons";
  return "";
}

static panta_status read_row(csv_parser *parser, char *line, panta_csv *csv) {
  /* A title has no separator, so the real header would pass for one field. */
  if (csv->rows == 0 && parser->separator == ' ' && !holds_only_numbers(line))
    parser->separator = find_separator(line);
  PANTA_TRY(split_row(parser, line));
  drop_empty_tail(parser, csv->columns);
  if (parser->field_count != csv->columns)
    return REFUSE(parser, "the row has %d fields, but the header on line %d has %d%s",
                  parser->field_count, parser->header_line, csv->columns,
                  cure_for_field_count(parser, csv));
  for (int column = 0; column < csv->columns; column++)
    PANTA_TRY(read_field(parser, column, csv));
  csv->lines[csv->rows++] = parser->line;
  return PANTA_OK;
}

static panta_status allocate_rows(const csv_parser *parser, panta_csv *csv) {
  size_t lines = 2, bytes = 0;
  for (; parser->rest[bytes]; bytes++)
    lines += parser->rest[bytes] == '\n';
  /* A whole row takes at least a byte a column; the one after the last may be begun. */
  const size_t fitting = bytes / (size_t)csv->columns + 2;
  const size_t rows = lines < fitting ? lines : fitting;
  csv->lines = PANTA_ARRAY(&csv->pool, panta_index, rows);
  csv->values = PANTA_ARRAY(&csv->pool, double *, csv->columns);
  for (int column = 0; csv->values && column < csv->columns; column++)
    csv->values[column] = PANTA_ARRAY(&csv->pool, double, rows);
  PANTA_REQUIRE(!csv->pool.exhausted, parser->error, PANTA_BAD_INPUT,
                "%s is too large to fit in memory", parser->path);
  return PANTA_OK;
}

/* NumPy writes the header as the last comment before the numbers. */
static panta_status read_commented_header(csv_parser *parser, char *comment, char *row,
                                          panta_csv *csv) {
  if (comment && read_header(parser, comment, csv) == PANTA_OK) {
    PANTA_TRY(allocate_rows(parser, csv));
    if (read_row(parser, row, csv) == PANTA_OK)
      return PANTA_OK;
  }
  return REFUSE(parser, "there is no header row above the numbers; add one, such as %s", "x,rho,p");
}

static panta_status read_table(csv_parser *parser, panta_csv *csv) {
  char *comment = NULL, *line = next_row(parser, &comment);
  if (line && strncasecmp(line, "sep=", 4) == 0) {
    parser->separator = line[4];
    line = next_row(parser, &comment);
  }
  PANTA_REQUIRE(line, parser->error, PANTA_BAD_INPUT,
                "%s is empty; it needs a header row and rows of numbers", parser->path);
  if (holds_only_numbers(line)) {
    PANTA_TRY(read_commented_header(parser, comment, line, csv));
  } else {
    PANTA_TRY(read_header(parser, line, csv));
    PANTA_TRY(allocate_rows(parser, csv));
  }
  while ((line = next_row(parser, &comment)))
    PANTA_TRY(read_row(parser, line, csv));
  PANTA_REQUIRE(csv->rows > 0, parser->error, PANTA_BAD_INPUT,
                "%s has a header but no rows of numbers", parser->path);
  return drop_word_columns(parser, csv);
}

panta_status panta_csv_parse(const char *path, panta_text text, panta_csv *csv,
                             panta_error *error) {
  *csv = (panta_csv){0};
  PANTA_REQUIRE(text.size < INT32_MAX - 2, error, PANTA_BAD_INPUT,
                "%s is larger than 2 GB; keep fewer rows", path);
  char *fields[MOST_COLUMNS];
  csv_parser parser = {.path = path, .rest = text.data, .fields = fields, .error = error};
  const panta_status status = read_table(&parser, csv);
  if (status != PANTA_OK)
    panta_csv_free(csv);
  return status;
}

panta_status panta_csv_read(const char *path, panta_csv *csv, panta_error *error) {
  *csv = (panta_csv){0};
  panta_pool pool = {0};
  panta_text text;
  panta_status status = panta_text_read(path, &pool, &text, error);
  if (status == PANTA_OK)
    status = panta_csv_parse(path, text, csv, error);
  panta_pool_free(&pool);
  return status;
}

const double *panta_csv_column(const panta_csv *csv, const char *name) {
  for (int column = 0; column < csv->columns; column++)
    if (strcmp(csv->names[column], name) == 0)
      return csv->values[column];
  return NULL;
}

void panta_csv_free(panta_csv *csv) {
  panta_pool_free(&csv->pool);
  *csv = (panta_csv){0};
}

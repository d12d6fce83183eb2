#include "mesh/read/scanner.h"

#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SHOWN_BYTES = 30, MOST_DIGITS = 18, EXACT_POWERS = 23 };

void panta_scan_fail(panta_scanner *in, const char *format, ...) {
  if (in->failed)
    return;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(in->error->message, sizeof in->error->message, format, arguments);
  va_end(arguments);
  if (in->binary)
    panta_error_prefix(in->error, "%s: byte %td: ", in->path, in->at - in->start);
  else
    panta_error_prefix(in->error, "%s:%" PRId64 ": ", in->path, in->line);
  in->failed = true;
  in->at = in->end;
}

static bool is_blank(char c) {
  return c == ' ' || c == '\t' || c == '\r';
}

static bool ends_word(char c) {
  return is_blank(c) || c == '\n' || c == '\0';
}

static bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool panta_scan_more(panta_scanner *in) {
  const char *at = in->at;
  for (; is_blank(*at) || *at == '\n'; at++)
    in->line += *at == '\n';
  in->at = at;
  return at < in->end;
}

static void fail_to_find(panta_scanner *in, const char *what) {
  int length = 0;
  while (length < SHOWN_BYTES && !ends_word(in->at[length]))
    length++;
  if (in->at == in->end)
    panta_scan_fail(in,
                    "the file ends where %s should be: it is truncated, or a header counts more "
                    "than there is; copy or export it again",
                    what);
  else if (*in->at == '$')
    panta_scan_fail(in,
                    "found %.*s where %s should be: the section's header counts more than there "
                    "is; export the mesh again",
                    length, in->at, what);
  else
    panta_scan_fail(in, "found \"%.*s\" where %s should be; correct it, or export the mesh again",
                    length, in->at, what);
}

/* Appends digits to `value`, which wraps round if there are too many. */
static const char *read_digits(const char *at, uint64_t *value) {
  uint64_t sum = *value;
  for (; is_digit(*at); at++)
    sum = 10 * sum + (uint64_t)(*at - '0');
  *value = sum;
  return at;
}

static const char *skip_sign(const char *at) {
  return at + (*at == '-' || *at == '+');
}

int64_t panta_scan_integer(panta_scanner *in, const char *what) {
  panta_scan_more(in);
  uint64_t value = 0;
  const char *digits = skip_sign(in->at), *end = read_digits(digits, &value);
  if (end == digits || end - digits > MOST_DIGITS || !ends_word(*end)) {
    fail_to_find(in, what);
    return 0;
  }
  const bool negative = *in->at == '-';
  in->at = end;
  return negative ? -(int64_t)value : (int64_t)value;
}

/* digits * 10^exponent, where one operation on exact operands gives it (Clinger, 1990). In long
 * double, the second rounding is harmless unless the first lands halfway between two doubles. */
static bool scale_exactly(uint64_t digits, int64_t exponent, double *value) {
  static const double powers[EXACT_POWERS] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                              1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                              1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  if (exponent <= -EXACT_POWERS || exponent >= EXACT_POWERS)
    return false;
  const double power = powers[exponent < 0 ? -exponent : exponent];
  if (FLT_EVAL_METHOD == 0 && digits <= UINT64_C(1) << DBL_MANT_DIG) {
    *value = exponent < 0 ? (double)digits / power : (double)digits * power;
    return true;
  }
  const long double wide = exponent < 0 ? (long double)digits / power : (long double)digits * power;
  *value = (double)wide;
  const long double mirrored = wide + (wide - *value);
  return LDBL_MANT_DIG == 64 && (mirrored == wide || (long double)(double)mirrored != mirrored);
}

/* Returns the end of a plain decimal number, or NULL to leave the word to strtod. */
static const char *read_decimal(const char *word, double *value) {
  uint64_t digits = 0;
  const char *first = skip_sign(word), *at = read_digits(first, &digits);
  int64_t exponent = 0, count = at - first;
  if (*at == '.') {
    const char *fraction = at + 1;
    at = read_digits(fraction, &digits);
    exponent = fraction - at;
    count -= exponent;
  }
  if (count == 0)
    return NULL;
  for (; count > MOST_DIGITS && (*first == '0' || *first == '.'); first++)
    count -= *first == '0';
  if (*at == 'e' || *at == 'E') {
    uint64_t written = 0;
    const char *start = skip_sign(at + 1), *end = read_digits(start, &written);
    if (end == start || end - start > 3)
      return NULL;
    exponent += at[1] == '-' ? -(int64_t)written : (int64_t)written;
    at = end;
  }
  if (count > MOST_DIGITS || !ends_word(*at) || !scale_exactly(digits, exponent, value))
    return NULL;
  *value = *word == '-' ? -*value : *value;
  return at;
}

double panta_scan_real(panta_scanner *in, const char *what) {
  panta_scan_more(in);
  double value = 0;
  const char *end = read_decimal(in->at, &value);
  if (!end) {
    char *stop = NULL;
    value = strtod(in->at, &stop);
    end = stop;
  }
  if (end == in->at || !ends_word(*end)) {
    fail_to_find(in, what);
    return 0;
  }
  in->at = end;
  return value;
}

static void take_bytes(panta_scanner *in, void *value, int bytes, const char *what) {
  if (in->end - in->at < bytes) {
    in->at = in->end;
    fail_to_find(in, what);
    return;
  }
  memcpy(value, in->at, bytes);
  in->at += bytes;
}

int64_t panta_scan_binary_integer(panta_scanner *in, int bytes, const char *what) {
  if (bytes == 4) {
    uint32_t value = 0;
    take_bytes(in, &value, sizeof value, what);
    return (int32_t)(in->swapped ? __builtin_bswap32(value) : value);
  }
  uint64_t value = 0;
  take_bytes(in, &value, sizeof value, what);
  return (int64_t)(in->swapped ? __builtin_bswap64(value) : value);
}

double panta_scan_binary_real(panta_scanner *in, const char *what) {
  const int64_t bits = panta_scan_binary_integer(in, sizeof bits, what);
  double value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

panta_span panta_span_trim(panta_span span) {
  while (span.length > 0 && is_blank(*span.start))
    span = (panta_span){span.start + 1, span.length - 1};
  while (span.length > 0 && is_blank(span.start[span.length - 1]))
    span.length--;
  return span;
}

bool panta_span_is(panta_span span, const char *word) {
  return strlen(word) == (size_t)span.length && memcmp(span.start, word, span.length) == 0;
}

panta_span panta_scan_line(panta_scanner *in) {
  const char *start = in->at, *end = memchr(start, '\n', in->end - start);
  const ptrdiff_t length = (end ? end : in->end) - start;
  in->at = end ? end + 1 : in->end;
  in->line += end != NULL;
  return panta_span_trim((panta_span){start, length < INT_MAX ? (int)length : INT_MAX});
}

bool panta_scan_at_line_end(panta_scanner *in) {
  while (is_blank(*in->at))
    in->at++;
  return *in->at == '\n' || in->at == in->end;
}

int64_t panta_scan_check_count(panta_scanner *in, int64_t count, int least_bytes,
                               const char *items) {
  if (count < 0 || count > (in->end - in->at) / least_bytes)
    panta_scan_fail(in,
                    "the header counts %" PRId64 " %s, but only %td bytes follow: the count is "
                    "wrong or the file is truncated; copy or export it again",
                    count, items, in->end - in->at);
  return in->failed ? 0 : count;
}

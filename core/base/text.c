#include "base/text.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

/* A pipe or a device has no size, and may have no end. */
enum { FIRST_STREAM_BYTES = 1 << 16, MOST_STREAM_BYTES = 1 << 28 };

static panta_status read_all(FILE *file, const char *path, panta_pool *pool, panta_text *text,
                             panta_error *error) {
  struct stat facts;
  const bool has_size = fstat(fileno(file), &facts) == 0 && S_ISREG(facts.st_mode);
  for (size_t room = has_size ? (size_t)facts.st_size + 1 : FIRST_STREAM_BYTES;; room *= 2) {
    char *larger = PANTA_ARRAY(pool, char, room);
    PANTA_REQUIRE(larger, error, PANTA_BAD_INPUT, "%s is too large to fit in memory", path);
    if (text->data)
      memcpy(larger, text->data, text->size);
    panta_pool_drop(pool, text->data);
    text->data = larger;
    text->size += fread(text->data + text->size, 1, room - text->size, file);
    PANTA_REQUIRE(!ferror(file), error, PANTA_BAD_INPUT, "cannot read %s: %s", path,
                  strerror(errno));
    if (feof(file))
      return PANTA_OK;
    PANTA_REQUIRE(has_size || room < MOST_STREAM_BYTES, error, PANTA_BAD_INPUT,
                  "%s is a stream of more than %d MB; save it as a file first", path,
                  MOST_STREAM_BYTES >> 20);
  }
}

panta_status panta_text_read_bytes(const char *path, panta_pool *pool, panta_text *text,
                                   panta_error *error) {
  *text = (panta_text){0};
  FILE *file = fopen(path, "rb");
  PANTA_REQUIRE(file, error, PANTA_BAD_INPUT, "cannot open %s: %s", path, strerror(errno));
  const panta_status status = read_all(file, path, pool, text, error);
  fclose(file);
  return status;
}

static bool starts_with(const panta_text *text, const char *bytes, size_t count) {
  return text->size >= count && memcmp(text->data, bytes, count) == 0;
}

/* Which byte of a UTF-16 unit is the high one, or -1 for other encodings. Without a byte-order
 * mark, two ASCII characters at the start give it away. */
static int utf16_high_byte(const panta_text *text) {
  if (starts_with(text, "\xFE\xFF", 2))
    return 0;
  if (starts_with(text, "\xFF\xFE", 2))
    return 1;
  const char *byte = text->data;
  for (int high = 0; high < 2 && text->size >= 4; high++)
    if (!byte[high] && !byte[2 + high] && byte[1 - high] && byte[3 - high])
      return high;
  return -1;
}

static char *put_utf8(char *out, uint32_t code) {
  static const unsigned char lead[] = {0, 0xC0, 0xE0, 0xF0};
  const int followers = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  *out++ = (char)(lead[followers] | code >> 6 * followers);
  for (int k = followers - 1; k >= 0; k--)
    *out++ = (char)(0x80 | (code >> 6 * k & 0x3F));
  return out;
}

/* The length of the well-formed UTF-8 character at `bytes`, or 0. */
static size_t utf8_length(const unsigned char *bytes, size_t size) {
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  if (bytes[0] < 0x80)
    return 1;
  const size_t length = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
  if (bytes[0] < 0xC0 || bytes[0] > 0xF4 || length > size)
    return 0;
  uint32_t code = bytes[0] & 0x7FU >> length;
  for (size_t k = 1; k < length; k++) {
    if ((bytes[k] & 0xC0) != 0x80)
      return 0;
    code = code << 6 | (bytes[k] & 0x3FU);
  }
  return code >= least[length] && code <= 0x10FFFF && (code & ~0x7FFU) != 0xD800 ? length : 0;
}

char *panta_text_as_utf8(panta_pool *pool, const char *bytes, size_t size) {
  char *copy = PANTA_ARRAY(pool, char, 2 * size + 1), *out = copy;
  for (size_t at = 0; copy && at < size;) {
    const size_t length = utf8_length((const unsigned char *)bytes + at, size - at);
    out = length > 0 ? mempcpy(out, bytes + at, length) : put_utf8(out, (unsigned char)bytes[at]);
    at += length > 0 ? length : 1;
  }
  return copy;
}

static uint32_t utf16_unit(const panta_text *text, size_t at, int high) {
  const unsigned char *bytes = (const unsigned char *)text->data + at;
  return (uint32_t)bytes[high] << 8 | bytes[1 - high];
}

static panta_status convert_utf16(const char *path, int high, panta_pool *pool, panta_text *text,
                                  panta_error *error) {
  PANTA_REQUIRE(text->size % 2 == 0, error, PANTA_BAD_INPUT,
                "%s is UTF-16 that ends in the middle of a character; save it as UTF-8", path);
  char *converted = PANTA_ARRAY(pool, char, text->size / 2 * 3 + 1), *out = converted;
  PANTA_REQUIRE(converted, error, PANTA_BAD_INPUT, "%s is too large to fit in memory", path);
  for (size_t at = 0; at < text->size; at += 2) {
    uint32_t code = utf16_unit(text, at, high);
    const uint32_t next = at + 2 < text->size ? utf16_unit(text, at + 2, high) : 0;
    if ((code & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00) {
      code = 0x10000 + ((code & 0x3FF) << 10 | (next & 0x3FF));
      at += 2;
    }
    out = put_utf8(out, code);
  }
  panta_pool_drop(pool, text->data);
  *text = (panta_text){converted, (size_t)(out - converted)};
  return PANTA_OK;
}

static void unify_line_ends(panta_text *text) {
  char *out = memchr(text->data, '\r', text->size);
  if (!out)
    return;
  for (const char *in = out; in < text->data + text->size; in++)
    if (*in != '\r')
      *out++ = *in;
    else if (in[1] != '\n')
      *out++ = '\n';
  *out = '\0';
  text->size = (size_t)(out - text->data);
}

panta_status panta_text_decode(const char *path, panta_pool *pool, panta_text *text,
                               panta_error *error) {
  PANTA_REQUIRE(!starts_with(text, "\xFF\xFE\0\0", 4) && !starts_with(text, "\0\0\xFE\xFF", 4),
                error, PANTA_BAD_INPUT, "%s is saved as UTF-32; save it as UTF-8", path);
  PANTA_REQUIRE(!starts_with(text, "\x1F\x8B", 2), error, PANTA_BAD_INPUT,
                "%s is compressed with gzip; unpack it first", path);
  PANTA_REQUIRE(!starts_with(text, "PK\3\4", 4), error, PANTA_BAD_INPUT,
                "%s is a zip archive or a spreadsheet; unpack it, or save it as plain text", path);
  const int high = utf16_high_byte(text);
  if (high >= 0)
    PANTA_TRY(convert_utf16(path, high, pool, text, error));
  while (starts_with(text, "\xEF\xBB\xBF", 3))
    *text = (panta_text){text->data + 3, text->size - 3};
  PANTA_REQUIRE(!memchr(text->data, '\0', text->size), error, PANTA_BAD_INPUT,
                "%s is not text: it holds NUL bytes; save it as plain UTF-8 text", path);
  unify_line_ends(text);
  return PANTA_OK;
}

panta_status panta_text_read(const char *path, panta_pool *pool, panta_text *text,
                             panta_error *error) {
  PANTA_TRY(panta_text_read_bytes(path, pool, text, error));
  return panta_text_decode(path, pool, text, error);
}

#include "case/words.h"

#include "base/names.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

panta_words panta_words_format(const char *format, ...) {
  panta_words words;
  va_list arguments;
  va_start(arguments, format);
  if (vsnprintf(words.text, sizeof words.text, format, arguments) >= (int)sizeof words.text) {
    size_t end = sizeof words.text - sizeof "...";
    while (end > 0 && (words.text[end] & 0xc0) == 0x80) /* not inside a UTF-8 character */
      end--;
    memcpy(words.text + end, "...", sizeof "...");
  }
  va_end(arguments);
  return words;
}

void panta_words_append(panta_words *list, const char *item) {
  *list = panta_words_format("%s%s%s", list->text, list->text[0] ? ", " : "", item);
}

panta_words panta_words_number(double value) {
  if (isnan(value))
    return panta_words_format("NaN");
  panta_words words = panta_words_format("%.15g", value);
  for (int digits = 16; digits <= 17 && strtod(words.text, NULL) != value; digits++)
    words = panta_words_format("%.*g", digits, value);
  return words;
}

panta_words panta_words_vector(const double *values, int count) {
  panta_words list = {""};
  for (int n = 0; n < count; n++)
    panta_words_append(&list, panta_words_number(values[n]).text);
  return panta_words_format("{ %s }", list.text);
}

int panta_names_find(panta_names valid, const char *name) {
  for (int n = 0; n < valid.count; n++)
    if (strcmp(valid.names[n], name) == 0)
      return n;
  return -1;
}

panta_status panta_names_refuse(panta_names valid, const char *where, const char *noun,
                                const char *name, panta_error *error) {
  const char *colon = where[0] ? ": " : "";
  PANTA_REQUIRE(valid.count > 0, error, PANTA_BAD_INPUT, "%s%sunknown %s '%s'; there are none",
                where, colon, noun, name);
  panta_words list = {""};
  for (int n = 0; n < valid.count; n++)
    panta_words_append(&list, valid.names[n]);
  return PANTA_FAIL(error, PANTA_BAD_INPUT, "%s%sunknown %s '%s'; did you mean '%s'? (Valid: %s.)",
                    where, colon, noun, name, panta_nearest_name(name, valid.names, valid.count),
                    list.text);
}

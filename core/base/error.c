#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void panta_error_set(panta_error *error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
}

void panta_error_prefix(panta_error *error, const char *format, ...) {
  const panta_error cause = *error;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
  const size_t start = strlen(error->message);
  const size_t length = strnlen(cause.message, sizeof error->message - 1 - start);
  memcpy(error->message + start, cause.message, length);
  error->message[start + length] = '\0';
}

#include "base/log.h"

#include "base/ranks.h"

#include <stdarg.h>
#include <stdio.h>

static bool is_quiet;

void panta_log_set_quiet(bool quiet) {
  is_quiet = quiet;
}

bool panta_log_is_quiet(void) {
  return is_quiet;
}

static void print_line(const char *lead, const char *format, va_list arguments) {
  if (!panta_is_root())
    return;
  fputs(lead, stderr);
  vfprintf(stderr, format, arguments);
  fputc('\n', stderr);
}

void panta_notice(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  if (!is_quiet)
    print_line("panta: ", format, arguments);
  va_end(arguments);
}

void panta_warning(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print_line("panta: warning: ", format, arguments);
  va_end(arguments);
}

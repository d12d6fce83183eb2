#include "base/log.h"

#include "base/ranks.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static bool is_quiet;
static panta_kept_warning *kept, **kept_end = &kept;

void panta_log_set_quiet(bool quiet) {
  is_quiet = quiet;
}

bool panta_log_is_quiet(void) {
  return is_quiet;
}

static void print_line(const char *lead, const char *format, va_list arguments) {
  if (!panta_is_root())
    return;
  if (isatty(STDERR_FILENO)) /* where a line of progress may be showing */
    fputs("\r\033[K", stderr);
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

static void keep(const char *format, va_list arguments) {
  va_list again;
  va_copy(again, arguments);
  const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
  panta_kept_warning *warning = panta_is_root() ? calloc(1, sizeof *warning + size) : NULL;
  if (warning) {
    vsnprintf(warning->text, size, format, again);
    *kept_end = warning;
    kept_end = &warning->next;
  }
  va_end(again);
}

void panta_warning(const char *format, ...) {
  va_list arguments, again;
  va_start(arguments, format);
  va_copy(again, arguments);
  print_line("panta: warning: ", format, arguments);
  keep(format, again);
  va_end(again);
  va_end(arguments);
}

void panta_passing_warning(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print_line("panta: warning: ", format, arguments);
  va_end(arguments);
}

const panta_kept_warning *panta_log_warnings(void) {
  return kept;
}

void panta_log_forget_warnings(void) {
  for (panta_kept_warning *next; kept; kept = next) {
    next = kept->next;
    free(kept);
  }
  kept_end = &kept;
}

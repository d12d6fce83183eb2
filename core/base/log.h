/* Messages for the user, on standard error. Only the root rank's are printed. */
#ifndef PANTA_BASE_LOG_H
#define PANTA_BASE_LOG_H

#include <stdbool.h>

/* Quiet silences notices, never warnings. */
void panta_log_set_quiet(bool quiet);
bool panta_log_is_quiet(void);

void panta_notice(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* A warning is also kept, for the summary and the report. */
void panta_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* One that casts no doubt on the results, such as about their folder, is only printed. */
void panta_passing_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));

typedef struct panta_kept_warning {
  struct panta_kept_warning *next;
  char text[];
} panta_kept_warning;

/* The root's warnings since they were last forgotten, oldest first. */
const panta_kept_warning *panta_log_warnings(void);
void panta_log_forget_warnings(void);

#endif

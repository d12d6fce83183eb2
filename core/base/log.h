/* Messages for the user, on standard error. Only the root rank's are printed. */
#ifndef PANTA_BASE_LOG_H
#define PANTA_BASE_LOG_H

#include <stdbool.h>

/* Quiet silences notices, never warnings. */
void panta_log_set_quiet(bool quiet);
bool panta_log_is_quiet(void);

void panta_notice(const char *format, ...) __attribute__((format(printf, 1, 2)));
void panta_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif

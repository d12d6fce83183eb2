/* The command line of the subcommands that take a case: CASE.lua, name=value and flags. */
#ifndef PANTA_CLI_OPTIONS_H
#define PANTA_CLI_OPTIONS_H

#include "base/error.h"

#include <stdbool.h>

/* Flags that only some subcommands take; all take --threads and --quiet. */
enum { PANTA_TAKES_OUT = 1, PANTA_TAKES_RESTART = 2 };

typedef struct panta_options {
  const char *case_path;
  int assignment_count;
  const char **assignments; /* "name=value", in the order given */
  const char *out;          /* NULL if absent */
  int threads;              /* in effect */
  bool threads_given, restart, quiet;
} panta_options;

/* Parses the arguments after the subcommand's name, and puts --threads and --quiet into effect.
 * The options point into `argv`, which is reordered. */
panta_status panta_options_parse(const char *command, unsigned takes, int argc, char **argv,
                                 panta_options *options, panta_error *error);

#endif

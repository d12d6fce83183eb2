/* One run of a case, for the subcommands that make one or several. */
#ifndef PANTA_CLI_RUN_H
#define PANTA_CLI_RUN_H

#include "cli/options.h"
#include "output/outcome.h"

/* Gets the outcome of a run that finished, while its case is still loaded. */
typedef void panta_run_observer(const panta_outcome *outcome, void *closure);

/* `observe` may be NULL. */
panta_status panta_run(const panta_options *options, const panta_registry *registry,
                       panta_run_observer *observe, void *closure, panta_error *error);

/* The folder that --out names, or else the case's name plus ".out". */
panta_path panta_run_folder(const panta_options *options, const panta_case *setup);

#endif

/* initial = { from = FOLDER }: the last state of an earlier run, on this case's mesh. */
#ifndef PANTA_OUTPUT_EARLIER_EARLIER_H
#define PANTA_OUTPUT_EARLIER_EARLIER_H

#include "case/case.h"

/* Collective, and idle in a case with another initial state. Gives the problem its state. Where the
 * mesh has the shape that the earlier one started with, it may move the mesh as that had moved.
 * `folder` is the one that the run will write to, or NULL. */
panta_status panta_start_from_earlier(panta_case *setup, const char *folder, panta_error *error);

#endif

#ifndef PANTA_OUTPUT_SUMMARY_H
#define PANTA_OUTPUT_SUMMARY_H

#include "output/outcome.h"

#define PANTA_SUMMARY "summary.json"

/* The bytes that this process has resident now. */
double panta_resident_memory(void);

/* Collective. */
panta_status panta_summary_write(const panta_outcome *outcome, panta_folder *folder,
                                 panta_error *error);

/* Whether the folder's run came to an end of its own, and was neither killed nor unable to write.
 */
bool panta_summary_tells_of_end(const panta_folder *folder);

#endif

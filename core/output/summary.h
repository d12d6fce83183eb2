#ifndef PANTA_OUTPUT_SUMMARY_H
#define PANTA_OUTPUT_SUMMARY_H

#include "output/outcome.h"

#define PANTA_SUMMARY "summary.json"

panta_status panta_summary_write(const panta_outcome *outcome, panta_folder *folder,
                                 panta_error *error);

#endif

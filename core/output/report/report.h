/* One self-contained page that shows a run. */
#ifndef PANTA_OUTPUT_REPORT_REPORT_H
#define PANTA_OUTPUT_REPORT_REPORT_H

#include "output/outcome.h"

#define PANTA_REPORT "report.html"

/* Collective. */
panta_status panta_report_write(const panta_outcome *outcome, const panta_solution *solution,
                                panta_folder *folder, panta_error *error);

#endif

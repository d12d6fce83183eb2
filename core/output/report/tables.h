/* The tables in time, read back from their files so that they reach past a restart. On the root. */
#ifndef PANTA_OUTPUT_REPORT_TABLES_H
#define PANTA_OUTPUT_REPORT_TABLES_H

#include "output/outcome.h"

/* Forces, fluxes, probes and tracers: first their figures, then their plots. */
void panta_tables_write_asked(const panta_outcome *outcome, FILE *page);

/* Conservation, and the steps. */
void panta_tables_write_history(const panta_outcome *outcome, FILE *page);

#endif

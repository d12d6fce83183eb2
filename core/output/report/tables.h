/* The tables in time, read back from their files so that they reach past a restart. On the root. */
#ifndef PANTA_OUTPUT_REPORT_TABLES_H
#define PANTA_OUTPUT_REPORT_TABLES_H

#include "output/outcome.h"

/* A and J of a material that the case describes by mu, E or kappa would only fill the page. */
static inline bool panta_is_internal_quantity(const panta_case *setup, int quantity) {
  return setup->problem.carries_A_and_J && quantity >= PANTA_SAMPLE_A &&
         quantity < PANTA_SAMPLE_WIDTH &&
         (quantity < PANTA_SAMPLE_J ? setup->mu > 0 || setup->problem.is_solid : setup->kappa > 0);
}

/* Forces, fluxes, probes and tracers: first their figures, then their plots. */
void panta_tables_write_asked(const panta_outcome *outcome, FILE *page);

/* Conservation, and the steps. */
void panta_tables_write_history(const panta_outcome *outcome, FILE *page);

#endif
